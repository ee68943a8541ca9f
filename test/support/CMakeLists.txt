add_library(epic_test_support STATIC Dense.cpp Reference.cpp Sparse.cpp)
target_include_directories(epic_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(epic_test_support PUBLIC epic)
