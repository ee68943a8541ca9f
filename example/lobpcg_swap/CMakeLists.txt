cmake_minimum_required(VERSION 3.23)
project(lobpcg_swap LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(lobpcg_swap lobpcg_swap.cpp)
target_link_libraries(lobpcg_swap PRIVATE EPIC::epic)
