// The CPU shape of one tile of a SlicedMatrix times a vector whose rows each hold `Width` adjacent values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

/// One thread forms all tileRows × Width sums.
template <class Scalar, int Width, int Bytes>
class TileProduct {
 public:
  EPIC_INLINE static void form(const SlicedView<Scalar>& matrix, const SlicedTile& tile, const Scalar* x,
                               Scalar* sums) {
    const SlicedPart<Scalar>& part = matrix.parts[tile.part];
    if (tile.form == SlicedTile::Form::Diagonals) {
      for (int row = 0; row < tileRows; row += packsOfRows * Wide::lanes) {
        byDiagonals(part, tile, row, x, sums + row * Width);
      }
      return;
    }
    const Scalar* values = part.values + tile.firstValue;
    x += static_cast<std::ptrdiff_t>(tile.firstColumn) * Width;
    if (tile.offsets == SlicedTile::Offsets::Short) {
      byOffsets(tile, Listed<std::uint16_t>{part.shortOffsets + tile.firstIndex, values}, x, sums);
    } else if (tile.offsets == SlicedTile::Offsets::Long) {
      byOffsets(tile, Listed<std::uint32_t>{part.longOffsets + tile.firstIndex, values}, x, sums);
    } else {
      bySlices(tile, Coded{part.longOffsets + tile.firstIndex, values}, x, sums);
    }
  }

 private:
  using Wide = WidePack<Scalar, Bytes>;
  using Row = Pack<Scalar, std::min(Width, Wide::lanes)>;
  static constexpr int packsPerRow = Width / Row::lanes;
  /// So many sums at a time hide the latency of the additions.
  static constexpr int sumsAtOnce = 8;
  static constexpr int packsOfRows = std::min(sumsAtOnce / Width, tileRows / Wide::lanes);
  /// How many entries ahead the matrix is fetched.
  static constexpr int lead = 512;
  /// Fetching ahead for each entry pays only where few rows of x share a cache line, and with codes, which
  /// take instructions of their own, for still fewer.
  static constexpr int rowsPerLine = cacheLineBytes / (Width * sizeof(Scalar));

  template <class Offset>
  struct Listed {
    static constexpr bool fetchesRows = sizeof(Offset) > sizeof(std::uint16_t) && rowsPerLine <= 4;

    const Offset* offsets;
    const Scalar* values;

    EPIC_INLINE std::size_t offset(int k) const { return offsets[k]; }
    EPIC_INLINE Scalar value(int k) const { return values[k]; }
    EPIC_INLINE void advance(std::ptrdiff_t count) { offsets += count, values += count; }
    EPIC_INLINE void fetchAhead() const { prefetchOnce(values + lead), prefetchOnce(offsets + lead); }
  };

  struct Coded {
    static constexpr bool fetchesRows = rowsPerLine <= 2;

    const std::uint32_t* words;
    const Scalar* table;

    EPIC_INLINE std::size_t offset(int k) const { return words[k] >> codeBits; }
    EPIC_INLINE Scalar value(int k) const { return table[words[k] % codeCount]; }
    EPIC_INLINE void advance(std::ptrdiff_t count) { words += count; }
    EPIC_INLINE void fetchAhead() const { prefetchOnce(words + lead); }
  };

  template <int... Part>
  EPIC_INLINE static void addRun(const Scalar* values, const Scalar* x, Wide* sums,
                                 std::integer_sequence<int, Part...> /*parts*/) {
    (sums[Part].addProduct(Wide::template loadRepeated<Width, Part>(values),
                           Wide::load(x + Part * Wide::lanes)),
     ...);
  }

  EPIC_INLINE static void byDiagonals(const SlicedPart<Scalar>& part, const SlicedTile& tile, int row,
                                      const Scalar* x, Scalar* result) {
    Wide sums[packsOfRows * Width];
    EPIC_UNROLL
    for (int p = 0; p < packsOfRows * Width; ++p) sums[p] = Wide::zero();
    const TileDiagonal* diagonals = part.diagonals + tile.firstIndex;
    for (int d = 0; d < tile.count; ++d) {
      const Scalar* values = part.diagonalValues + std::ptrdiff_t{diagonals[d].values} * tileRows + row;
      const Scalar* run = x + (std::ptrdiff_t{diagonals[d].column} + row) * Width;
      EPIC_UNROLL
      for (int p = 0; p < packsOfRows; ++p) {
        addRun(values + p * Wide::lanes, run + p * Wide::lanes * Width, sums + p * Width,
               std::make_integer_sequence<int, Width>());
      }
    }
    EPIC_UNROLL
    for (int p = 0; p < packsOfRows * Width; ++p) sums[p].store(result + p * Wide::lanes);
  }

  template <class Entries>
  EPIC_INLINE static void byOffsets(const SlicedTile& tile, Entries entries, const Scalar* x,
                                    Scalar* result) {
    if (tile.form == SlicedTile::Form::Slices) return bySlices(tile, entries, x, result);
    static_assert(RowGroup::maxHeight == 3);
    for (int g = 0; g < tile.count; ++g) {
      const RowGroup group = RowGroup::fromByte(tile.order[g]);
      if (group.height == 3) {
        group.repeats ? byGroup<3, true>(entries, x, result) : byGroup<3, false>(entries, x, result);
      } else if (group.height == 2) {
        group.repeats ? byGroup<2, true>(entries, x, result) : byGroup<2, false>(entries, x, result);
      } else {
        byGroup<1, false>(entries, x, result);
      }
      result += group.height * Width;
    }
  }

  /// Leaves `entries` at the next group.
  template <int Height, bool Repeats, class Entries>
  EPIC_INLINE static void byGroup(Entries& entries, const Scalar* x, Scalar* result) {
    constexpr int packs = Height * packsPerRow;
    constexpr int stride = Repeats ? 1 : Height;
    // Where there are registers for it, the two offsets of a pair have sums of their own.
    constexpr int sets = 2 * packs <= sumsAtOnce ? 2 : 1;
    Row sums[sets * packs];
    EPIC_UNROLL
    for (int p = 0; p < sets * packs; ++p) sums[p] = Row::zero();
    for (std::size_t pairs = *entries.offsets++; pairs > 0; --pairs) {
      entries.fetchAhead();
      EPIC_UNROLL
      for (int k = 0; k < 2; ++k) {
        const Scalar* row = x + entries.offset(k) * Width;
        EPIC_UNROLL
        for (int p = 0; p < packs; ++p) {
          const Row values =
              Repeats ? Row::load(row + p * Row::lanes) : Row::loadOnce(row + p % packsPerRow * Row::lanes);
          sums[k % sets * packs + p].addProduct(values, entries.value(k * stride + p / packsPerRow % stride));
        }
      }
      entries.offsets += 2;
      entries.values += 2 * stride;
    }
    EPIC_UNROLL
    for (int p = 0; p < packs; ++p) {
      if (sets == 2) sums[p].add(sums[(sets - 1) * packs + p]);
      sums[p].store(result + p * Row::lanes);
    }
  }

  template <class Entries>
  EPIC_INLINE static void bySlices(const SlicedTile& tile, Entries entries, const Scalar* x, Scalar* result) {
    for (int slice = 0; slice < slicesPerTile + tile.count; ++slice) {
      const int depth = tile.sliceStarts[slice + 1] - tile.sliceStarts[slice];
      for (int first = 0; first < sliceRows; first += sumsAtOnce / packsPerRow) {
        Row sums[sumsAtOnce];
        sumSliceRows(entries, first, depth, x, sums);
        if (slice < slicesPerTile) {
          const std::uint8_t* rows = tile.order + slice * sliceRows + first;
          EPIC_UNROLL
          for (int p = 0; p < sumsAtOnce; ++p) {
            sums[p].store(result + rows[p / packsPerRow] * Width + p % packsPerRow * Row::lanes);
          }
        } else {
          addTail(sums, result + tile.order[slice - slicesPerTile] * Width);
        }
      }
      entries.advance(std::ptrdiff_t{depth} * sliceRows);
    }
  }

  template <class Entries>
  EPIC_INLINE static void sumSliceRows(Entries entries, int first, int depth, const Scalar* x, Row* sums) {
    EPIC_UNROLL
    for (int p = 0; p < sumsAtOnce; ++p) sums[p] = Row::zero();
    entries.advance(first);
    for (int k = 0; k < depth; ++k, entries.advance(sliceRows)) {
      entries.fetchAhead();
      EPIC_UNROLL
      for (int p = 0; p < sumsAtOnce; ++p) {
        if (Entries::fetchesRows && p % packsPerRow == 0) {
          prefetch(x + entries.offset(p / packsPerRow + offsetLead) * Width, 1);
        }
        const Scalar* row = x + entries.offset(p / packsPerRow) * Width;
        sums[p].addProduct(Row::load(row + p % packsPerRow * Row::lanes), entries.value(p / packsPerRow));
      }
    }
  }

  EPIC_INLINE static void addTail(Row* sums, Scalar* row) {
    EPIC_UNROLL
    for (int p = packsPerRow; p < sumsAtOnce; ++p) sums[p % packsPerRow].add(sums[p]);
    EPIC_UNROLL
    for (int p = 0; p < packsPerRow; ++p) {
      sums[p].add(Row::load(row + p * Row::lanes));
      sums[p].store(row + p * Row::lanes);
    }
  }
};

}  // namespace epic::detail::EPIC_NODE
