// A sparse matrix times a block of columns where they lie, on one rank's rows. It needs Kokkos alone.
#pragma once

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_KernelPlatform.hpp"
#include "kernels/dense/EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// y = matrix · x, reading the matrix from memory once. The ghost rows of x are filled, and y is not x.
template <class Scalar>
void multiplyBlock(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y,
                   KernelVariant variant = fastestVariant(), TilePass pass = {});

}  // namespace epic::detail::EPIC_NODE
