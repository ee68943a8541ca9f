cmake_minimum_required(VERSION 3.23)
project(design_loop LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(design_loop design_loop.cpp)
target_link_libraries(design_loop PRIVATE EPIC::epic)
