cmake_minimum_required(VERSION 3.23)
project(Consumer LANGUAGES CXX)

if(DEFINED EPIC_URL)
  include(FetchContent)
  FetchContent_Declare(EPIC GIT_REPOSITORY ${EPIC_URL} GIT_TAG main)
  FetchContent_MakeAvailable(EPIC)
else()
  find_package(EPIC REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE EPIC::epic)
