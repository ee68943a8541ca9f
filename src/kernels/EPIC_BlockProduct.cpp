#include "EPIC_BlockProduct.hpp"

#include <algorithm>

#include "EPIC_TileProduct.hpp"

namespace epic::detail {
namespace {

template <class Scalar>
struct BlockProduct {
  SlicedView<Scalar> matrix;
  ColumnRange<Scalar> x;
  ColumnRange<Scalar> y;

  // Each tile stays in cache while the columns pass through it.
  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    constexpr int lead = 2 * tileRows;
    for (int row = chunk.first; row < chunk.last; row += tileRows) {
      const SlicedTile& tile = matrix.tiles[row / tileRows];
      for (int j = 0; j < x.count; ++j) {
        prefetch(y.column(j) + row + lead, tileRows);
        prefetch(x.column(j) + tile.lastColumn + lead, tileRows);
        TileProduct<Scalar, 1, Bytes>::form(matrix, tile, x.column(j), y.column(j) + row);
      }
    }
  }

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const SlicedTile& tile = matrix.tiles[team.league_rank()];
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, tileRows * x.count), [&](int entry) {
      const TileRow<Scalar> row{matrix, tile, entry % tileRows};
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

}  // namespace epic::detail
