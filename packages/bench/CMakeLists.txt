# The benchmark's programs. No ordinary build makes them: ./run asks for the target epic_bench.
# Each is declared wherever its headers are, so that clang-tidy sees it.
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
add_custom_target(epic_bench)
function(epic_add_bench_program name source)
  add_executable(epic_bench_${name} ${source})
  target_link_libraries(epic_bench_${name} PRIVATE ${ARGN})
  add_dependencies(epic_bench epic_bench_${name})
endfunction()

epic_add_bench_program(kernels kernel_bandwidth.cpp epic_headers epic_kokkos_kernels epic_threads)
if(TARGET epic_io AND TARGET epic_driver)
  epic_add_bench_program(serial_share programs/serial_share.cpp epic_driver epic_io)
endif()

find_package(nlohmann_json QUIET)
find_package(OpenMP QUIET COMPONENTS CXX)
if(NOT (TARGET MPI::MPI_CXX AND nlohmann_json_FOUND AND OpenMP_FOUND) OR "CUDA" IN_LIST Kokkos_DEVICES)
  return()
endif()

add_library(epic_bench_harness STATIC programs/EPIC_Harness.cpp)
target_link_libraries(epic_bench_harness PUBLIC MPI::MPI_CXX nlohmann_json::nlohmann_json)
target_compile_features(epic_bench_harness PUBLIC cxx_std_17)

add_library(epic_bench_trilinos_solvers OBJECT programs/trilinos_solvers.cpp)
target_link_libraries(epic_bench_trilinos_solvers PUBLIC EPIC::epic epic_bench_harness)

epic_add_bench_program(export programs/export_problem.cpp epic_gallery epic_bench_harness)
epic_add_bench_program(triad programs/triad.cpp MPI::MPI_CXX OpenMP::OpenMP_CXX)

set(EPIC_PRIMME_DIR "" CACHE PATH "Where packages/bench/install-peers put PRIMME. Empty leaves the peers out")
if(NOT EPIC_PRIMME_DIR)
  return()
endif()
find_package(LAPACK REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(EPIC_SLEPC REQUIRED QUIET IMPORTED_TARGET SLEPc PETSc)
find_path(EPIC_HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(EPIC_HYPRE_LIBRARY HYPRE REQUIRED)

add_library(epic_bench_primme STATIC programs/EPIC_Primme.cpp)
target_include_directories(epic_bench_primme SYSTEM PRIVATE ${EPIC_PRIMME_DIR}/source/include)
target_link_libraries(epic_bench_primme PUBLIC epic_bench_harness ${EPIC_PRIMME_DIR}/libprimme.a LAPACK::LAPACK)

epic_add_bench_program(trilinos "" epic_bench_trilinos_solvers epic_bench_primme)
epic_add_bench_program(petsc "programs/petsc_solvers.cpp;programs/EPIC_Hypre.cpp" epic_bench_primme
                       PkgConfig::EPIC_SLEPC ${EPIC_HYPRE_LIBRARY})
target_include_directories(epic_bench_petsc SYSTEM PRIVATE ${EPIC_HYPRE_INCLUDE_DIR})
