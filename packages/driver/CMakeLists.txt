add_library(epic_driver STATIC EPIC_ArrayProblem.cpp EPIC_Cores.cpp EPIC_Driver.cpp EPIC_GuestComm.cpp
                               EPIC_Messages.cpp EPIC_SingularValues.cpp EPIC_SolverList.cpp)
target_include_directories(epic_driver PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(epic_driver PUBLIC EPIC::epic)
set_target_properties(epic_driver PROPERTIES POSITION_INDEPENDENT_CODE ON)
