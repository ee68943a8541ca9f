// The kernels of the block cycle. They need Kokkos alone.
//
// Its vectors are packed, in single precision. Zeros fill up the last tile of rows.
#pragma once

#include <array>

#include "kernels/EPIC_KernelPlatform.hpp"
#include "kernels/dense/EPIC_TallBlock.hpp"
#include "kernels/sparse/EPIC_PackedWidth.hpp"
#include "kernels/sparse/EPIC_SlicedMatrix.hpp"

namespace epic::detail::EPIC_NODE {

/// Entry (i, j) is scaled by rows[i] · columns[j]. `rows` is in device memory.
struct PackScaling {
  const double* rows = nullptr;
  double columns[maxPackedWidth] = {1, 1, 1, 1, 1, 1, 1, 1};
  /// In device memory: where each row of the padded tiles lies in the packed vector. Null: at its own number.
  const int* positions = nullptr;
};

/// A multiple of a packed vector. Null stands for zero.
struct Term {
  float weight = 0;
  float* values = nullptr;
};

/// matrix · product + first + second + third: a step of the smoother, a residual, or a transfer between
/// levels.
struct Sweep {
  SlicedView<float> matrix{};
  Term product;
  Term first;
  Term second;
  Term third = {};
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
  /// column, if it `findsPeaks`: for those a GPU has to be waited for.
  Peaks pack(ColumnRange<const double> source, const PackScaling& scaling, float* packed,
             bool findsPeaks = true) const;

  /// The result may be any of the terms, but not the vector that the matrix multiplies. With an `output` it
  /// goes there, and `result` is only scratch.
  void sweep(int width, const Sweep& sweep, float* result, const Unpacking* output = nullptr) const;

  void unpack(int width, const float* packed, const Unpacking& output) const;

 private:
  KernelVariant variant_;
  mutable Workspace<double> peaksOfParts_{"EPIC::cycle::peaks"};
};

}  // namespace epic::detail::EPIC_NODE
