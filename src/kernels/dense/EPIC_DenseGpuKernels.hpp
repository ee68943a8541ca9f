// The GPU shape of the dense kernels. Neighbouring threads take neighbouring rows, so that loads coalesce,
// and each keeps its sums in registers, so that the tall operands are read once.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_TallBlock.hpp"
#include "kernels/EPIC_GpuThreads.hpp"

namespace epic::detail::EPIC_NODE {

/// A thread forms one row of a panel of the target's columns. It reads all of that row before it writes, so a
/// target of one panel may be the source.
template <class Scalar, int Width>
struct GpuCombine {
  using Sums = RowValues<Scalar, Width>;

  ColumnRange<Scalar> source;
  /// Panel by panel, and in each row by row.
  const Scalar* coefficients;
  ColumnRange<Scalar> target;
  bool adds;

  KOKKOS_FUNCTION void operator()(int row, int panel) const {
    const Sums* weights = reinterpret_cast<const Sums*>(coefficients) + panel * source.count;
    Sums sums{};
    EPIC_GPU_UNROLL_4
    for (int i = 0; i < source.count; ++i) sums.addProduct(source.column(i)[row], weights[i]);
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j) {
      if (panel * Width + j >= target.count) break;
      Scalar& entry = target.column(panel * Width + j)[row];
      entry = adds ? entry + sums.at[j] : sums.at[j];
    }
  }
};

/// Column-major coefficients in the order that GpuCombine reads them.
template <class Scalar>
std::vector<Scalar> inGpuPanels(const std::vector<Scalar>& coefficients, int rows, int columns, int width) {
  std::vector<Scalar> panels(static_cast<std::size_t>((columns + width - 1) / width) * width * rows,
                             Scalar(0));
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows; ++i)
      panels[(j / width * rows + i) * width + j % width] = coefficients[j * rows + i];
  }
  return panels;
}

/// A thread sums a tile of leftᴴ · right over the rows that leave `part` on division by the number of parts.
/// The tiles of a block of threads meet the same rows at the same time, and share them in the cache.
template <class Scalar, int Height, int Width>
struct GpuInnerProducts {
  ColumnRange<Scalar> left;
  const ColumnStart<Scalar>* right;
  int rightCount;
  int partCount;
  Scalar* parts;

  static int tileCount(int leftCount, int rightCount) {
    return (leftCount + Height - 1) / Height * ((rightCount + Width - 1) / Width);
  }

  KOKKOS_FUNCTION void operator()(int part, int tile) const {
    const int tilesAcross = (rightCount + Width - 1) / Width;
    const int firstLeft = tile / tilesAcross * Height;
    const int firstRight = tile % tilesAcross * Width;
    // A tile at the edge repeats its first column, and drops those sums.
    const Scalar* lefts[Height];
    const Scalar* rights[Width];
    EPIC_GPU_UNROLL
    for (int i = 0; i < Height; ++i) lefts[i] = left.column(firstLeft + (firstLeft + i < left.count ? i : 0));
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j)
      rights[j] = right[firstRight + (firstRight + j < rightCount ? j : 0)].data;

    RowValues<Scalar, Width> sums[Height] = {};
    for (std::ptrdiff_t row = part; row < left.rows; row += partCount) {
      RowValues<Scalar, Width> values;
      EPIC_GPU_UNROLL
      for (int j = 0; j < Width; ++j) values.at[j] = rights[j][row];
      EPIC_GPU_UNROLL
      for (int i = 0; i < Height; ++i) sums[i].addProduct(conjugateOf(lefts[i][row]), values);
    }

    Scalar* own = parts + static_cast<std::ptrdiff_t>(part) * left.count * rightCount;
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j) {
      EPIC_GPU_UNROLL
      for (int i = 0; i < Height; ++i) {
        if (firstLeft + i < left.count && firstRight + j < rightCount)
          own[(firstRight + j) * left.count + firstLeft + i] = sums[i].at[j];
      }
    }
  }
};

/// ax −= mx · diag(values), and each thread's part of the two squared norms of a column.
template <class Scalar>
struct GpuResiduals {
  ColumnRange<Scalar> ax;
  ColumnRange<Scalar> mx;
  const Scalar* values;
  Scalar scale;
  int partCount;
  Scalar* parts;

  KOKKOS_FUNCTION void operator()(int part, int j) const {
    const Scalar value = values[j];
    Scalar residuals(0);
    Scalar masses(0);
    for (std::ptrdiff_t row = part; row < ax.rows; row += partCount) {
      const Scalar mass = mx.column(j)[row];
      const Scalar residual = ax.column(j)[row] - value * mass;
      ax.column(j)[row] = residual;
      residuals += conjugateOf(scale * residual) * (scale * residual);
      masses += conjugateOf(scale * mass) * (scale * mass);
    }
    Scalar* own = parts + 2 * (static_cast<std::ptrdiff_t>(part) * ax.count + j);
    own[0] = residuals;
    own[1] = masses;
  }
};

}  // namespace epic::detail::EPIC_NODE
