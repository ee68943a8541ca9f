// A sparse matrix times a block of columns by way of packed vectors, on the host. It needs Kokkos alone.
#pragma once

#include <functional>
#include <utility>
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

  /// Fills the ghosts of packed vectors of that width, and runs the passes of the product.
  using GhostFiller = std::function<void(Scalar*, int, const std::function<void(TilePass)>&)>;

  /// The most columns that go through the matrix at once.
  int widest() const { return widest_; }
  /// From now on x has no ghost rows, and at most so many columns go at once.
  void takeGhostsFrom(GhostFiller filler, int widest) { filler_ = std::move(filler), widest_ = widest; }

  /// y = matrix · x, both in the order of the source. Any ghost rows of x are filled. Not for a GPU.
  void multiply(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y,
                KernelVariant variant = fastestVariant());

 private:
  int widest_;
  GhostFiller filler_;
  int vectorLength_;
  std::vector<int> positions_;
  DeviceArray<Scalar> input_;
  /// Only renumbered rows need it.
  DeviceArray<Scalar> output_;
};

}  // namespace epic::detail::EPIC_NODE
