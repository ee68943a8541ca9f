// A sparse matrix times a block of columns by way of packed vectors, on the host. It needs Kokkos alone.
#pragma once

#include <vector>

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/dense/EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// Where entries lie anywhere, each then fetches one cache line of x and not one for each column.
template <class Scalar>
class PackedProduct {
 public:
  /// For a square matrix whose rows and columns are in this order, and vectors of this length with ghosts.
  PackedProduct(const SlicedMatrix<Scalar>& matrix, const RowOrder& order, int vectorLength);

  /// y = matrix · x, both in the order of the source. The ghost rows of x are filled. Not for a GPU.
  void multiply(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y,
                KernelVariant variant = fastestVariant());

 private:
  /// The most columns that go through the matrix at once.
  int widest_;
  int vectorLength_;
  std::vector<int> positions_;
  DeviceArray<Scalar> input_;
  /// Only renumbered rows need it.
  DeviceArray<Scalar> output_;
};

}  // namespace epic::detail::EPIC_NODE
