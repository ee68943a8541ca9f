cmake_minimum_required(VERSION 3.23)
project(modal_analysis LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(modal_analysis modal_analysis.cpp)
target_link_libraries(modal_analysis PRIVATE EPIC::epic)
