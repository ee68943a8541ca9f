cmake_minimum_required(VERSION 3.23)
project(xml_driven LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(xml_driven xml_driven.cpp)
target_link_libraries(xml_driven PRIVATE EPIC::epic)
