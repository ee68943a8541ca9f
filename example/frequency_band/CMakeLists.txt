cmake_minimum_required(VERSION 3.23)
project(frequency_band LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(frequency_band frequency_band.cpp)
target_link_libraries(frequency_band PRIVATE EPIC::epic)
