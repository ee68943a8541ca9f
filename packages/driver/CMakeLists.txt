option(EPIC_SHARED_DRIVER "Let the command and the Python modules share one copy of a static Trilinos" OFF)
if(EPIC_SHARED_DRIVER)
  add_library(epic_driver SHARED)
  # Another Kokkos or Trilinos in the process must not replace parts of ours.
  target_link_options(epic_driver PRIVATE LINKER:-Bsymbolic-functions)
  target_link_options(epic_driver PRIVATE LINKER:--gc-sections,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
else()
  add_library(epic_driver STATIC)
endif()
target_sources(epic_driver PRIVATE EPIC_ArrayProblem.cpp EPIC_Cores.cpp EPIC_Driver.cpp EPIC_GuestComm.cpp
                                   EPIC_Messages.cpp EPIC_SingularValues.cpp EPIC_SolverList.cpp)
target_include_directories(epic_driver PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(epic_driver PUBLIC EPIC::epic)
set_target_properties(epic_driver PROPERTIES POSITION_INDEPENDENT_CODE ON)
