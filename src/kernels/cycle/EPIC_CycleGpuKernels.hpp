// The GPU shape of the block cycle's kernels: a thread for each packed row, which it moves in one piece.
#pragma once

#include <cstddef>

#include "EPIC_CycleKernels.hpp"
#include "kernels/sparse/EPIC_TileRow.hpp"

namespace epic::detail::EPIC_NODE {

template <int Width>
using PackedRow = RowValues<float, Width>;

template <int Width>
struct PackedRows {
  const float* values;

  KOKKOS_FORCEINLINE_FUNCTION PackedRow<Width> operator()(int row) const {
    return reinterpret_cast<const PackedRow<Width>*>(values)[row];
  }
};

/// A thread packs the rows that leave `part` on division by the number of parts, and keeps their peaks.
template <int Width>
struct GpuPack {
  ColumnRange<const double> source;
  PackScaling scaling;
  float* packed;
  int partCount;
  double* peaksOfParts;

  KOKKOS_FUNCTION void operator()(int part, int /*unused*/) const {
    RowValues<double, Width> peaks{};
    for (std::ptrdiff_t row = part; row < paddedRows(source.rows); row += partCount) {
      PackedRow<Width> values;
      EPIC_GPU_UNROLL
      for (int j = 0; j < Width; ++j) {
        const bool exists = j < source.count && row < source.rows;
        const double value = exists ? source.column(j)[row] * scaling.rows[row] * scaling.columns[j] : 0;
        const double size = value < 0 ? -value : value;
        if (size > peaks.at[j]) peaks.at[j] = size;
        values.at[j] = static_cast<float>(value);
      }
      reinterpret_cast<PackedRow<Width>*>(
          packed)[scaling.positions != nullptr ? scaling.positions[row] : row] = values;
    }
    reinterpret_cast<RowValues<double, Width>*>(peaksOfParts)[part] = peaks;
  }
};

template <int Width>
KOKKOS_FORCEINLINE_FUNCTION void unpackRow(const PackedRow<Width>& values, int row, const Unpacking& output) {
  const double rowFactor = output.scaling.rows[row];
  EPIC_GPU_UNROLL
  for (int j = 0; j < Width; ++j) {
    if (j >= output.target.count) break;
    double& target = output.target.column(j)[row];
    const double scaled = values.at[j] * output.scaling.columns[j] * rowFactor;
    target = output.kept == 0 ? scaled : scaled + output.kept * target;
  }
}

template <int Width>
struct GpuUnpack {
  const float* packed;
  Unpacking output;

  KOKKOS_FUNCTION void operator()(int row, int /*unused*/) const {
    const int* positions = output.scaling.positions;
    unpackRow(PackedRows<Width>{packed}(positions != nullptr ? positions[row] : row), row, output);
  }
};

/// Adds a sweep's terms to a row of its product. Where the output has rows, it takes the result.
template <int Width>
struct FinishSweep {
  float weight;
  Term terms[3];
  float* packed;
  Unpacking output;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int row, const PackedRow<Width>& product) const {
    PackedRow<Width> result{};
    result.addProduct(weight, product);
    EPIC_GPU_UNROLL
    for (const Term& term : terms) {
      if (term.values != nullptr) result.addProduct(term.weight, PackedRows<Width>{term.values}(row));
    }
    if (row < output.target.rows) {
      unpackRow(result, row, output);
    } else {
      reinterpret_cast<PackedRow<Width>*>(packed)[row] = result;
    }
  }
};

template <int Width>
void sweepOnGpu(const char* label, const Sweep& sweep, float* packed, const Unpacking* output) {
  const FinishSweep<Width> finish{sweep.product.weight,
                                  {sweep.first, sweep.second, sweep.third},
                                  packed,
                                  output != nullptr ? *output : Unpacking{}};
  multiplyOnGpu<Width>(label, sweep.matrix, PackedRows<Width>{sweep.product.values}, finish);
}

}  // namespace epic::detail::EPIC_NODE
