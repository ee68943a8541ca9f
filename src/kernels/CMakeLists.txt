# These need Kokkos alone, so that they can be tested on back ends that the installed Trilinos lacks.
epic_add_objects(
  epic_kokkos_kernels sparse/EPIC_RowOrder.cpp
  ON_EACH_NODE sparse/EPIC_BlockProduct.cpp
               cycle/EPIC_CycleKernels.cpp
               dense/EPIC_DenseKernels.cpp
               EPIC_KernelPlatform.cpp
               sparse/EPIC_PackedProduct.cpp
               sparse/EPIC_SlicedMatrix.cpp)

# These need Teuchos too, but no Tpetra.
epic_add_objects(
  epic_distributed_kernels
  ON_EACH_NODE cycle/EPIC_Chebyshev.cpp
               cycle/EPIC_CycleHierarchy.cpp
               sparse/EPIC_Halo.cpp
               cycle/EPIC_PackedVectors.cpp
               cycle/EPIC_PolynomialInverse.cpp
               sparse/EPIC_RowSizes.cpp
               sparse/EPIC_SparseOperator.cpp)

epic_add_layer(
  kernels
  USES support
  ON_EACH_NODE cycle/EPIC_BlockCycle.cpp tpetra/EPIC_TpetraAlgebra.cpp tpetra/EPIC_TunedOperator.cpp)
