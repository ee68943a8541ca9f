# These need Kokkos alone, so that they can be tested on back ends that the installed Trilinos lacks.
epic_add_objects(
  epic_kokkos_kernels EPIC_RowOrder.cpp
  ON_EACH_NODE EPIC_BlockProduct.cpp
               EPIC_CycleKernels.cpp
               EPIC_DenseKernels.cpp
               EPIC_KernelPlatform.cpp
               EPIC_PackedProduct.cpp
               EPIC_SlicedMatrix.cpp)

# These need Teuchos too, but no Tpetra.
epic_add_objects(
  epic_distributed_kernels
  ON_EACH_NODE EPIC_Chebyshev.cpp
               EPIC_CycleHierarchy.cpp
               EPIC_Halo.cpp
               EPIC_PackedVectors.cpp
               EPIC_PolynomialInverse.cpp
               EPIC_RowSizes.cpp
               EPIC_SparseOperator.cpp)

epic_add_layer(
  kernels
  USES support
  ON_EACH_NODE EPIC_BlockCycle.cpp EPIC_TpetraAlgebra.cpp EPIC_TunedOperator.cpp)
