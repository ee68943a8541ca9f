# A Trilinos as a site has it: several scalars and nodes, int ordinals, and another MPI than Debian's default.
include(${CMAKE_CURRENT_LIST_DIR}/TrilinosOpenMP.cmake)
choose(ON Trilinos_ENABLE_FLOAT Trilinos_ENABLE_COMPLEX_DOUBLE)
choose(OFF Trilinos_ENABLE_COMPLEX_FLOAT)
choose(ON Tpetra_INST_SERIAL KokkosKernels_INST_EXECSPACE_SERIAL Tpetra_INST_INT_INT)
choose(OFF Tpetra_INST_INT_LONG_LONG)
choose(/usr/bin/mpicc.mpich MPI_C_COMPILER)
choose(/usr/bin/mpicxx.mpich MPI_CXX_COMPILER)
choose(/usr/bin/mpiexec.mpich MPI_EXEC)

# Everything is instantiated six times, so only what a solve's steps spend their time in is optimised:
# Kokkos Kernels, and the files that TrilinosUnity.cmake names.
foreach(package Tpetra Xpetra Galeri Belos Ifpack2 Amesos2 MueLu)
  choose(-O0 ${package}_CXX_FLAGS)
endforeach()
choose($ENV{EPIC_OPTIMIZATION} EPIC_STEP_FLAGS)
