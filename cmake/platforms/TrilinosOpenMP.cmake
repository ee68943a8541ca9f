include(${CMAKE_CURRENT_LIST_DIR}/TrilinosPackages.cmake)
choose(ON Trilinos_ENABLE_OpenMP Tpetra_INST_OPENMP)
