// The kernels of the block cycle. They need Kokkos alone.
//
// Its vectors are packed: single precision, with the 1, 2, 4 or 8 values of each row adjacent, so that an
// entry of a matrix meets them all in one vector instruction. Zeros fill up the last tile of rows.
#pragma once

#include <array>

#include "EPIC_KernelPlatform.hpp"
#include "EPIC_SlicedMatrix.hpp"
#include "EPIC_TallBlock.hpp"

namespace epic::detail {

inline constexpr int maxPackedWidth = 8;

/// The least width that holds so many columns.
constexpr int packedWidth(int columns) {
  return columns <= 2 ? columns : columns <= 4 ? 4 : maxPackedWidth;
}

/// Entry (i, j) is scaled by rows[i] · columns[j]. `rows` is in device memory.
struct PackScaling {
  const double* rows = nullptr;
  double columns[maxPackedWidth] = {1, 1, 1, 1, 1, 1, 1, 1};
};

/// A multiple of a packed vector. Null stands for zero.
struct Term {
  float weight = 0;
  float* values = nullptr;
};

/// matrix · product + first + second: a step of the smoother, a residual, or a transfer between levels.
struct Sweep {
  SlicedView<float> matrix{};
  Term product;
  Term first;
  Term second;
};

/// target = scaled result + kept · target, where the target need not be padded and may have fewer columns.
struct Unpacking {
  ColumnRange<double> target;
  PackScaling scaling;
  double kept = 0;
};

class CycleKernels {
 public:
  using Peaks = std::array<double, maxPackedWidth>;

  explicit CycleKernels(KernelVariant variant = fastestVariant()) : variant_(variant) {}

  /// Scales and packs the source, which need not be padded. Returns the largest scaled magnitude in each
  /// column.
  Peaks pack(ColumnRange<const double> source, const PackScaling& scaling, float* packed) const;

  /// The result may be the first or the second term, but not the vector that the matrix multiplies.
  void sweep(int width, const Sweep& sweep, float* result) const;
  void sweep(int width, const Sweep& sweep, const Unpacking& result) const;

 private:
  KernelVariant variant_;
};

}  // namespace epic::detail
