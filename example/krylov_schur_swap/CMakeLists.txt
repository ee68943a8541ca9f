cmake_minimum_required(VERSION 3.23)
project(krylov_schur_swap LANGUAGES CXX)

if(NOT TARGET EPIC::epic)
  find_package(EPIC REQUIRED)
endif()
add_executable(krylov_schur_swap krylov_schur_swap.cpp)
target_link_libraries(krylov_schur_swap PRIVATE EPIC::epic)
