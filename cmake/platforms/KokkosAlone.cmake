# Read by EPIC's project(): puts another Kokkos in the place of Trilinos. Only the kernels and their tests build so.
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Kokkos REQUIRED CONFIG)
if(Kokkos_VERSION VERSION_LESS "${EPIC_LEAST_KOKKOS}" OR NOT Kokkos_DEVICES MATCHES "OPENMP|SYCL")
  message(FATAL_ERROR "${Kokkos_DIR} is the wrong Kokkos: version ${Kokkos_VERSION}, with ${Kokkos_DEVICES}.")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
set(EPIC_TRILINOS_MPI MPI::MPI_CXX)

# The kernels read Teuchos' headers. They must not see Tpetra's, which name another execution space.
find_file(EPIC_TEUCHOS_CONFIG Teuchos_config.h PATH_SUFFIXES trilinos REQUIRED)
get_filename_component(directory ${EPIC_TEUCHOS_CONFIG} DIRECTORY)
file(GLOB headers ${directory}/[Tt]euchos*)
file(COPY ${headers} DESTINATION ${CMAKE_BINARY_DIR}/teuchos)

add_library(EPIC::trilinos INTERFACE IMPORTED)
target_link_libraries(EPIC::trilinos INTERFACE Kokkos::kokkos MPI::MPI_CXX)
target_include_directories(EPIC::trilinos INTERFACE ${CMAKE_BINARY_DIR}/teuchos)
