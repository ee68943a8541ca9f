# The static Trilinos with CUDA as its only node, and OpenMP on the host.
include(${CMAKE_CURRENT_LIST_DIR}/TrilinosStatic.cmake)
choose(ON TPL_ENABLE_CUDA Kokkos_ENABLE_CUDA Kokkos_ENABLE_CUDA_LAMBDA Tpetra_INST_CUDA)
choose(OFF Kokkos_ENABLE_CUDA_UVM KokkosKernels_INST_MEMSPACE_CUDAUVMSPACE)
choose(OFF Tpetra_INST_OPENMP KokkosKernels_INST_EXECSPACE_OPENMP)

# Without cuBLAS, Tpetra's inner products of two blocks run on one multiprocessor, and LOBPCG is no fair peer.
# The other libraries have dropped functions that this Trilinos calls.
choose(ON KokkosKernels_ENABLE_TPL_CUBLAS)
choose(OFF KokkosKernels_ENABLE_TPL_CUSPARSE TPL_ENABLE_CUSPARSE TPL_ENABLE_CUSOLVER Amesos2_ENABLE_CUSOLVER)
