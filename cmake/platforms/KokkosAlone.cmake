# Read by EPIC's project(): puts another Kokkos in the place of Trilinos. Only the kernel tests build so.
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Kokkos REQUIRED CONFIG)
kokkos_check(DEVICES OPENMP)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

# The kernels read Teuchos' configuration. They must not see Tpetra's, which names another execution space.
find_file(EPIC_TEUCHOS_CONFIG Teuchos_config.h PATH_SUFFIXES trilinos REQUIRED)
file(COPY ${EPIC_TEUCHOS_CONFIG} DESTINATION ${CMAKE_BINARY_DIR}/teuchos)

add_library(EPIC::trilinos INTERFACE IMPORTED)
target_link_libraries(EPIC::trilinos INTERFACE Kokkos::kokkos MPI::MPI_CXX)
target_include_directories(EPIC::trilinos INTERFACE ${CMAKE_BINARY_DIR}/teuchos)
