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

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, tileRows * x.count), [&](int entry) {
      const TileRow<Scalar> row(matrix, team.league_rank(), entry % tileRows);
      const int j = entry / tileRows;
      y.column(j)[team.league_rank() * tileRows + row.row()] = row.times(x.column(j), 1);
    });
  }
};

}  // namespace

template <class Scalar>
void multiplyBlock(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x, ColumnRange<Scalar> y,
                   KernelVariant variant) {
  if (matrix.rows() == 0) return;
  const BlockProduct<Scalar> kernel{matrix.view(), x, y};
  if (variant == KernelVariant::Teams) {
    Kokkos::parallel_for("EPIC::multiplyBlock", TeamPolicy(tileCount(matrix.rows()), Kokkos::AUTO), kernel);
  } else {
    forEachChunk<Scalar>("EPIC::multiplyBlock", variant, matrix.rows(), kernel);
  }
}

#define EPIC_INSTANTIATE(Scalar)                                                                     \
  template void multiplyBlock(const SlicedMatrix<Scalar>&, ColumnRange<Scalar>, ColumnRange<Scalar>, \
                              KernelVariant)
EPIC_INSTANTIATE(float);
EPIC_INSTANTIATE(double);
EPIC_INSTANTIATE(Kokkos::complex<float>);
EPIC_INSTANTIATE(Kokkos::complex<double>);

}  // namespace epic::detail::EPIC_NODE
