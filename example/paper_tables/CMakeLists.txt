cmake_minimum_required(VERSION 3.23)
project(paper_tables LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(paper_tables paper_tables.cpp)
target_link_libraries(paper_tables PRIVATE EPIC::epic)
