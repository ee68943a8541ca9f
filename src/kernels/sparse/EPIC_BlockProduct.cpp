#include "EPIC_BlockProduct.hpp"

#include <algorithm>

#include "EPIC_TileProduct.hpp"
#include "EPIC_TileRow.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

template <class Scalar>
struct BlockProduct {
  SlicedView<Scalar> matrix;
  ColumnRange<Scalar> x;
  ColumnRange<Scalar> y;

  // Each tile stays in cache while the columns pass through it.
  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    for (int row = chunk.first; row < chunk.last; row += tileRows) {
      const SlicedTile& tile = matrix.tiles[row / tileRows];
      if (!matrix.pass.takes(tile)) continue;
      int j = 0;
      if (tile.form == SlicedTile::Form::Diagonals) {
        for (; j + together <= x.count; j += together)
          byDiagonals<WidePack<Scalar, Bytes>, Bytes == 64 ? 4 : 2>(tile, row, j);
      }
      for (; j < x.count; ++j) {
        fetchAhead(tile, row, j, tileRows);
        TileProduct<Scalar, 1, Bytes>::form(matrix, tile, x.column(j), y.column(j) + row);
      }
    }
  }

  EPIC_INLINE void fetchAhead(const SlicedTile& tile, int row, int j, int rows) const {
    constexpr int lead = 2 * tileRows;
    prefetch(y.column(j) + row + lead, rows);
    prefetch(x.column(j) + tile.lastColumn + row % tileRows + lead, rows);
  }

  /// Columns that share each load from a diagonal.
  static constexpr int together = 4;

  template <class P, int Packs>
  EPIC_INLINE void byDiagonals(const SlicedTile& tile, int firstRow, int firstColumn) const {
    const SlicedPart<Scalar>& part = matrix.parts[tile.part];
    const TileDiagonal* diagonals = part.diagonals + tile.firstIndex;
    for (int row = 0; row < tileRows; row += Packs * P::lanes) {
      P sums[together * Packs];
      EPIC_UNROLL
      for (int k = 0; k < together * Packs; ++k) sums[k] = P::zero();
      for (int j = 0; j < together; ++j) fetchAhead(tile, firstRow + row, firstColumn + j, Packs * P::lanes);
      for (int d = 0; d < tile.count; ++d) {
        const Scalar* values = part.diagonalValues + std::ptrdiff_t{diagonals[d].values} * tileRows + row;
        const Scalar* run = x.column(firstColumn) + diagonals[d].column + row;
        EPIC_UNROLL
        for (int k = 0; k < together * Packs; ++k) {
          const int at = k % Packs * P::lanes;
          sums[k].addProduct(P::load(values + at), P::load(run + k / Packs * x.stride + at));
        }
      }
      Scalar* result = y.column(firstColumn) + firstRow + row;
      EPIC_UNROLL
      for (int k = 0; k < together * Packs; ++k)
        sums[k].store(result + k / Packs * y.stride + k % Packs * P::lanes);
    }
  }
};

/// Up to Width columns where they lie. The first stands in for those that are missing.
template <class Scalar, int Width>
struct PlainColumns {
  ColumnRange<Scalar> columns;

  KOKKOS_FORCEINLINE_FUNCTION RowValues<Scalar, Width> operator()(int row) const {
    RowValues<Scalar, Width> values;
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j) values.at[j] = columns.column(j < columns.count ? j : 0)[row];
    return values;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int row, const RowValues<Scalar, Width>& values) const {
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j) {
      if (j < columns.count) columns.column(j)[row] = values.at[j];
    }
  }
};

template <int Width, class Scalar>
void multiplyColumnsOnGpu(const SlicedView<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y) {
  using Columns = PlainColumns<Scalar, Width>;
  for (int first = 0; first < x.count; first += Width) {
    const int count = std::min(Width, x.count - first);
    multiplyOnGpu<Width>("EPIC::multiplyBlock", matrix, Columns{x.part(first, count)},
                         Columns{y.part(first, count)});
  }
}

}  // namespace

template <class Scalar>
void multiplyBlock(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y,
                   KernelVariant variant, TilePass pass) {
  if (matrix.rows() == 0) return;
  if (variant != KernelVariant::Gpu) {
    forEachChunk<Scalar>("EPIC::multiplyBlock", variant, matrix.rows(),
                         BlockProduct<Scalar>{matrix.view(pass), x, y});
  } else if (x.count == 1) {
    multiplyColumnsOnGpu<1>(matrix.view(), x, y);
  } else {
    multiplyColumnsOnGpu<4>(matrix.view(), x, y);
  }
}

#define EPIC_INSTANTIATE(Scalar)                                                                     \
  template void multiplyBlock(const SlicedMatrix<Scalar>&, ColumnRange<Scalar>, ColumnRange<Scalar>, \
                              KernelVariant, TilePass)
EPIC_INSTANTIATE(float);
EPIC_INSTANTIATE(double);
EPIC_INSTANTIATE(Kokkos::complex<float>);
EPIC_INSTANTIATE(Kokkos::complex<double>);

}  // namespace epic::detail::EPIC_NODE
