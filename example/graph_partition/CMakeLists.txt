cmake_minimum_required(VERSION 3.23)
project(graph_partition LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(graph_partition graph_partition.cpp)
target_link_libraries(graph_partition PRIVATE EPIC::epic)
