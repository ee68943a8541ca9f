// The GPU shape of one tile of a SlicedMatrix times a vector: a thread for each position in the tile.
#pragma once

#include <cstddef>

#include "EPIC_SlicedMatrix.hpp"

namespace epic::detail::EPIC_NODE {

/// On diagonals and in slices, neighbouring positions read neighbouring entries.
template <class Scalar>
class TileRow {
 public:
  KOKKOS_FUNCTION TileRow(const SlicedView<Scalar>& matrix, int tile, int position)
      : tile_(matrix.tiles[tile]), part_(matrix.parts[tile_.part]), position_(position) {}

  /// The row of the tile that lies at this position.
  KOKKOS_FUNCTION int row() const {
    return tile_.form == SlicedTile::Form::Slices ? tile_.order[position_] : position_;
  }

  /// With a vector whose entries lie `step` apart.
  KOKKOS_FUNCTION Scalar times(const Scalar* x, std::ptrdiff_t step) const {
    if (tile_.form == SlicedTile::Form::Diagonals) return byDiagonals(x, step);
    x += tile_.firstColumn * step;
    if (tile_.form == SlicedTile::Form::Groups) return byGroup(x, step);
    const Scalar sum = bySlice(position_ / sliceRows, position_ % sliceRows, sliceRows, x, step);
    return position_ < tile_.count ? sum + bySlice(slicesPerTile + position_, 0, 1, x, step) : sum;
  }

 private:
  KOKKOS_FUNCTION std::ptrdiff_t indexAt(std::ptrdiff_t at) const {
    at += tile_.firstIndex;
    return tile_.offsets == SlicedTile::Offsets::Short ? part_.shortOffsets[at] : part_.longOffsets[at];
  }

  KOKKOS_FUNCTION Scalar byDiagonals(const Scalar* x, std::ptrdiff_t step) const {
    Scalar sum(0);
    for (int d = 0; d < tile_.count; ++d) {
      const TileDiagonal diagonal = part_.diagonals[tile_.firstIndex + d];
      sum += part_.diagonalValues[std::ptrdiff_t{diagonal.values} * tileRows + position_] *
             x[(diagonal.column + position_) * step];
    }
    return sum;
  }

  KOKKOS_FUNCTION Scalar byGroup(const Scalar* x, std::ptrdiff_t step) const {
    const Scalar* values = part_.values + tile_.firstValue;
    std::ptrdiff_t at = 0;
    int row = position_;
    RowGroup group = RowGroup::fromByte(tile_.order[0]);
    for (int next = 1; row >= group.height; group = RowGroup::fromByte(tile_.order[next++])) {
      row -= group.height;
      values += 2 * indexAt(at) * group.valuesPerOffset();
      at += 2 * indexAt(at) + 1;
    }
    Scalar sum(0);
    for (std::ptrdiff_t k = 0; k < 2 * indexAt(at); ++k) {
      const std::ptrdiff_t offset = indexAt(at + 1 + k);
      sum += group.repeats ? values[k] * x[(offset + row) * step]
                           : values[k * group.height + row] * x[offset * step];
    }
    return sum;
  }

  /// The entries of a slice from its `first` on, so far `apart`.
  KOKKOS_FUNCTION Scalar bySlice(int slice, int first, int apart, const Scalar* x,
                                 std::ptrdiff_t step) const {
    const Scalar* values = part_.values + tile_.firstValue;
    const std::ptrdiff_t end = std::ptrdiff_t{tile_.sliceStarts[slice + 1]} * sliceRows;
    Scalar sum(0);
    for (std::ptrdiff_t at = std::ptrdiff_t{tile_.sliceStarts[slice]} * sliceRows + first; at < end;
         at += apart) {
      const std::ptrdiff_t index = indexAt(at);
      sum += tile_.offsets == SlicedTile::Offsets::Coded
                 ? values[index % codeCount] * x[index / codeCount * step]
                 : values[at] * x[index * step];
    }
    return sum;
  }

  const SlicedTile& tile_;
  const SlicedPart<Scalar>& part_;
  int position_;
};

}  // namespace epic::detail::EPIC_NODE
