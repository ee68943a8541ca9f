// The GPU shape of a SlicedMatrix times a few vectors: a thread for each row, which reads its entries once.
#pragma once

#include <cstddef>

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_GpuThreads.hpp"

namespace epic::detail::EPIC_NODE {

/// On diagonals and in slices, neighbouring threads read neighbouring entries. The vectors are a function
/// from a row's number to its RowValues.
template <class Scalar, int Width>
class TileRow {
 public:
  using Sums = RowValues<Scalar, Width>;

  KOKKOS_FUNCTION TileRow(const SlicedView<Scalar>& matrix, int thread)
      : matrix_(matrix),
        tile_(matrix.tiles[thread / tileRows]),
        part_(matrix.parts[tile_.part]),
        position_(thread % tileRows),
        row_(tile_.form == SlicedTile::Form::Slices ? thread - position_ + tile_.order[position_] : thread) {}

  KOKKOS_FUNCTION int row() const { return row_; }

  /// The pieces of long rows have been summed.
  template <class Vectors>
  KOKKOS_FORCEINLINE_FUNCTION Sums times(const Vectors& x) const {
    Sums sums{};
    if (tile_.form == SlicedTile::Form::Diagonals) {
      addDiagonals(x, sums);
    } else {
      addSlice(position_ / sliceRows, position_ % sliceRows, sliceRows, x, sums);
      if (position_ < tile_.count) addSlice(slicesPerTile + position_, 0, 1, x, sums);
    }
    const LongRowsView<Scalar>& longRows = matrix_.longRows;
    if (longRows.pieceCount > 0) {
      const Sums* ofPieces = reinterpret_cast<const Sums*>(longRows.sums);
      EPIC_GPU_UNROLL_4
      for (int piece = longRows.firstPieces[row_]; piece < longRows.firstPieces[row_ + 1]; ++piece)
        sums.addProduct(Scalar(1), ofPieces[piece]);
    }
    return sums;
  }

 private:
  template <class Vectors>
  KOKKOS_FORCEINLINE_FUNCTION void addDiagonals(const Vectors& x, Sums& sums) const {
    const TileDiagonal* diagonals = part_.diagonals + tile_.firstIndex;
    const Scalar* values = part_.diagonalValues + position_;
    const int count = tile_.count;
    EPIC_GPU_UNROLL_4
    for (int d = 0; d < count; ++d) {
      const TileDiagonal diagonal = diagonals[d];
      sums.addProduct(values[std::ptrdiff_t{diagonal.values} * tileRows], x(diagonal.column + position_));
    }
  }

  /// The entries of a slice from its `first` on, so far `apart`.
  template <class Vectors>
  KOKKOS_FORCEINLINE_FUNCTION void addSlice(int slice, int first, int apart, const Vectors& x,
                                            Sums& sums) const {
    const Scalar* values = part_.values + tile_.firstValue;
    const int base = tile_.firstColumn;
    const int end = tile_.sliceStarts[slice + 1] * sliceRows;
    int at = tile_.sliceStarts[slice] * sliceRows + first;
    if (tile_.offsets == SlicedTile::Offsets::Short) {
      const std::uint16_t* offsets = part_.shortOffsets + tile_.firstIndex;
      EPIC_GPU_UNROLL_4
      for (; at < end; at += apart) sums.addProduct(values[at], x(base + offsets[at]));
      return;
    }
    const std::uint32_t* offsets = part_.longOffsets + tile_.firstIndex;
    const bool isCoded = tile_.offsets == SlicedTile::Offsets::Coded;
    EPIC_GPU_UNROLL_4
    for (; at < end; at += apart) {
      const std::uint32_t index = offsets[at];
      sums.addProduct(values[isCoded ? index % codeCount : at],
                      x(base + (isCoded ? index / codeCount : index)));
    }
  }

  const SlicedView<Scalar>& matrix_;
  const SlicedTile& tile_;
  const SlicedPart<Scalar>& part_;
  int position_;
  int row_;
};

template <class Scalar, int Width, class Vectors>
struct SumPieces {
  LongRowsView<Scalar> longRows;
  Vectors x;

  KOKKOS_FUNCTION void operator()(int index, int /*unused*/) const {
    const RowPiece piece = longRows.pieces[index];
    RowValues<Scalar, Width> sums{};
    EPIC_GPU_UNROLL_4
    for (int k = 0; k < piece.count; ++k) {
      const std::int64_t at = piece.first + std::int64_t{k} * piece.apart;
      sums.addProduct(longRows.values[at], x(longRows.columns[at]));
    }
    reinterpret_cast<RowValues<Scalar, Width>*>(longRows.sums)[index] = sums;
  }
};

template <class Scalar, int Width, class Vectors, class Store>
struct SumRows {
  SlicedView<Scalar> matrix;
  Vectors x;
  Store store;

  KOKKOS_FUNCTION void operator()(int thread, int /*unused*/) const {
    const TileRow<Scalar, Width> row(matrix, thread);
    store(row.row(), row.times(x));
  }
};

/// Calls store(i, row i of matrix · x) for each row, the padding included. The matrix is built for a GPU.
template <int Width, class Scalar, class Vectors, class Store>
void multiplyOnGpu(const char* label, const SlicedView<Scalar>& matrix, const Vectors& x,
                   const Store& store) {
  static_assert(Width <= LongRowsView<Scalar>::widest);
  launchGrid(label, matrix.longRows.pieceCount, 1, SumPieces<Scalar, Width, Vectors>{matrix.longRows, x});
  launchGrid(label, paddedRows(matrix.rows), 1, SumRows<Scalar, Width, Vectors, Store>{matrix, x, store});
}

}  // namespace epic::detail::EPIC_NODE
