# The static Trilinos of the wheel. Its node is Serial: EPIC brings its own threads, and a second OpenMP in a
# Python process would hang the children of a fork.
include(${CMAKE_CURRENT_LIST_DIR}/TrilinosStatic.cmake)
choose(OFF Trilinos_ENABLE_OpenMP Tpetra_INST_OPENMP)
choose(ON Tpetra_INST_SERIAL KokkosKernels_INST_EXECSPACE_SERIAL CMAKE_POSITION_INDEPENDENT_CODE)
choose("-DNDEBUG -w -ffunction-sections -fdata-sections -fno-semantic-interposition" CMAKE_CXX_FLAGS)
choose(-O2 MueLu_CXX_FLAGS Xpetra_CXX_FLAGS)
