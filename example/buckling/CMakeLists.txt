cmake_minimum_required(VERSION 3.23)
project(buckling LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(buckling buckling.cpp)
target_link_libraries(buckling PRIVATE EPIC::epic)
