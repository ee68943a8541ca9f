# These need Kokkos alone, so that they can be tested on back ends that the installed Trilinos lacks.
add_library(
  epic_kokkos_kernels OBJECT
  EPIC_BlockProduct.cpp
  EPIC_CycleKernels.cpp
  EPIC_DenseKernels.cpp
  EPIC_KernelPlatform.cpp
  EPIC_PackedProduct.cpp
  EPIC_RowOrder.cpp
  EPIC_SlicedMatrix.cpp)
target_link_libraries(epic_kokkos_kernels PUBLIC epic_headers)
set_target_properties(epic_kokkos_kernels PROPERTIES POSITION_INDEPENDENT_CODE ON)

target_sources(epic PRIVATE $<TARGET_OBJECTS:epic_kokkos_kernels>)

epic_add_layer(
  kernels
  USES support
  SOURCES EPIC_BlockCycle.cpp
          EPIC_Chebyshev.cpp
          EPIC_CycleHierarchy.cpp
          EPIC_Halo.cpp
          EPIC_PackedVectors.cpp
          EPIC_PolynomialInverse.cpp
          EPIC_SparseOperator.cpp
          EPIC_TpetraAlgebra.cpp
          EPIC_RowSizes.cpp)
