# Read by EPIC's project(): puts another Kokkos in the place of Trilinos. Only the kernel tests build so.
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Kokkos REQUIRED CONFIG)
kokkos_check(DEVICES OPENMP)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

# The kernels read Teuchos' configuration. Searched last, that directory cannot hide this Kokkos.
find_path(EPIC_TEUCHOS_INCLUDE_DIR Teuchos_config.h PATH_SUFFIXES trilinos REQUIRED)

add_library(EPIC::trilinos INTERFACE IMPORTED)
target_link_libraries(EPIC::trilinos INTERFACE Kokkos::kokkos MPI::MPI_CXX)
target_compile_options(EPIC::trilinos INTERFACE -idirafter${EPIC_TEUCHOS_INCLUDE_DIR})
