epic_add_test(
  kernels UNITY
  SOURCES CycleKernelsTest.cpp DenseKernelsTest.cpp RowOrderTest.cpp SparseKernelsTest.cpp ThreadsTest.cpp
  LIBRARIES epic_kokkos_kernels epic_threads)
