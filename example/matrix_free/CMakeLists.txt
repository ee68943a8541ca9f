cmake_minimum_required(VERSION 3.23)
project(matrix_free LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(matrix_free matrix_free.cpp)
target_link_libraries(matrix_free PRIVATE EPIC::epic)
