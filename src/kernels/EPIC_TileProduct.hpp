// One tile of a SlicedMatrix times a vector whose rows each hold `Width` adjacent values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "EPIC_Simd.hpp"
#include "EPIC_SlicedMatrix.hpp"

namespace epic::detail {

/// The CPU shape: one thread forms all tileRows × Width sums.
template <class Scalar, int Width, int Bytes>
class TileProduct {
 public:
  EPIC_INLINE static void form(const SlicedView<Scalar>& matrix, const SlicedTile& tile, const Scalar* x,
                               Scalar* sums) {
    if (tile.form == SlicedTile::Form::Diagonals) {
      for (int row = 0; row < tileRows; row += packsOfRows * Wide::lanes) {
        byDiagonals(matrix, tile, row, x, sums + row * Width);
      }
      return;
    }
    const Scalar* values = matrix.sliceValues + tile.firstValue;
    x += static_cast<std::ptrdiff_t>(tile.firstColumn) * Width;
    if (tile.form == SlicedTile::Form::ShortSlices) {
      bySlices(tile, matrix.shortOffsets + tile.firstIndex, values, x, sums);
    } else {
      bySlices(tile, matrix.longOffsets + tile.firstIndex, values, x, sums);
    }
  }

 private:
  using Wide = WidePack<Scalar, Bytes>;
  using Row = Pack<Scalar, std::min(Width, Wide::lanes)>;
  static constexpr int packsPerRow = Width / Row::lanes;
  /// Eight sums at a time hide the latency of the additions.
  static constexpr int packsOfRows = std::min(8 / Width, tileRows / Wide::lanes);

  template <int... Part>
  EPIC_INLINE static void addRun(const Wide& values, const Scalar* x, Wide* sums,
                                 std::integer_sequence<int, Part...> /*parts*/) {
    (sums[Part].addProduct(values.template repeated<Width, Part>(), Wide::load(x + Part * Wide::lanes)), ...);
  }

  EPIC_INLINE static void byDiagonals(const SlicedView<Scalar>& matrix, const SlicedTile& tile, int row,
                                      const Scalar* x, Scalar* result) {
    Wide sums[packsOfRows * Width];
    EPIC_UNROLL
    for (int p = 0; p < packsOfRows * Width; ++p) sums[p] = Wide::zero();
    const TileDiagonal* diagonals = matrix.diagonals + tile.firstIndex;
    for (int d = 0; d < tile.diagonals; ++d) {
      const Scalar* values = matrix.diagonalValues + std::ptrdiff_t{diagonals[d].values} * tileRows + row;
      const Scalar* run = x + (std::ptrdiff_t{diagonals[d].column} + row) * Width;
      EPIC_UNROLL
      for (int p = 0; p < packsOfRows; ++p) {
        addRun(Wide::load(values + p * Wide::lanes), run + p * Wide::lanes * Width, sums + p * Width,
               std::make_integer_sequence<int, Width>());
      }
    }
    EPIC_UNROLL
    for (int p = 0; p < packsOfRows * Width; ++p) sums[p].store(result + p * Wide::lanes);
  }

  template <class Offset>
  EPIC_INLINE static void bySlices(const SlicedTile& tile, const Offset* offsets, const Scalar* values,
                                   const Scalar* x, Scalar* result) {
    constexpr int lead = 512;
    for (int slice = 0; slice < slicesPerTile; ++slice) {
      Row sums[sliceRows * packsPerRow];
      EPIC_UNROLL
      for (int p = 0; p < sliceRows * packsPerRow; ++p) sums[p] = Row::zero();
      const int depth = tile.sliceStarts[slice + 1] - tile.sliceStarts[slice];
      for (int k = 0; k < depth; ++k, offsets += sliceRows, values += sliceRows) {
        prefetch(values + lead, 1);
        prefetch(offsets + lead, 1);
        EPIC_UNROLL
        for (int p = 0; p < sliceRows * packsPerRow; ++p) {
          const Scalar* row = x + std::ptrdiff_t{offsets[p / packsPerRow]} * Width;
          sums[p].addProduct(Row::load(row + p % packsPerRow * Row::lanes), values[p / packsPerRow]);
        }
      }
      EPIC_UNROLL
      for (int p = 0; p < sliceRows * packsPerRow; ++p) {
        const int row = tile.order[slice * sliceRows + p / packsPerRow];
        sums[p].store(result + row * Width + p % packsPerRow * Row::lanes);
      }
    }
  }
};

/// The GPU shape: a thread for each position in the tile. Neighbouring positions read neighbouring entries.
template <class Scalar>
struct TileRow {
  const SlicedView<Scalar>& matrix;
  const SlicedTile& tile;
  int position;

  /// The row of the tile that lies at this position.
  KOKKOS_FUNCTION int row() const {
    return tile.form == SlicedTile::Form::Diagonals ? position : tile.order[position];
  }

  /// With a vector whose entries lie `step` apart.
  KOKKOS_FUNCTION Scalar times(const Scalar* x, std::ptrdiff_t step) const {
    Scalar sum(0);
    if (tile.form == SlicedTile::Form::Diagonals) {
      for (int d = 0; d < tile.diagonals; ++d) {
        const TileDiagonal diagonal = matrix.diagonals[tile.firstIndex + d];
        sum += matrix.diagonalValues[std::ptrdiff_t{diagonal.values} * tileRows + position] *
               x[(diagonal.column + position) * step];
      }
      return sum;
    }
    const int slice = position / sliceRows;
    for (std::ptrdiff_t k = tile.sliceStarts[slice]; k < tile.sliceStarts[slice + 1]; ++k) {
      const std::ptrdiff_t at = k * sliceRows + position % sliceRows;
      const int offset = tile.form == SlicedTile::Form::ShortSlices
                             ? matrix.shortOffsets[tile.firstIndex + at]
                             : matrix.longOffsets[tile.firstIndex + at];
      sum += matrix.sliceValues[tile.firstValue + at] * x[(tile.firstColumn + offset) * step];
    }
    return sum;
  }
};

}  // namespace epic::detail
