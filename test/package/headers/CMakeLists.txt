# Compiles each installed public header alone.
cmake_minimum_required(VERSION 3.23)
project(Headers LANGUAGES CXX)

# As a program may do that has used Trilinos before it took up EPIC.
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Trilinos REQUIRED COMPONENTS Anasazi Tpetra)
find_package(EPIC 0.1 REQUIRED)

get_target_property(directory EPIC::headers INTERFACE_INCLUDE_DIRECTORIES)
file(GLOB headers RELATIVE ${directory} ${directory}/*.hpp)
foreach(header IN LISTS headers)
  file(WRITE ${PROJECT_BINARY_DIR}/${header}.cpp "#include <${header}>\n")
  list(APPEND sources ${PROJECT_BINARY_DIR}/${header}.cpp)
endforeach()
add_library(headers OBJECT ${sources})
target_link_libraries(headers PRIVATE EPIC::epic)
