// The CPU shape of a combination into many columns, which waits for the arithmetic and not for memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "EPIC_ColumnPack.hpp"
#include "EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// target (+)= source · coefficients. A strip of a few rows of the source stays in the first-level cache
/// while the panels of coefficients pass, so each sum is formed in a register from start to end.
template <class Scalar>
struct WideCombine {
  static constexpr int panelColumns = combinedAtOnce<Scalar>;

  ColumnRange<Scalar> source;
  /// From inPanels().
  const Scalar* coefficients;
  ColumnRange<Scalar> target;
  bool adds;
  /// Null, or tileRows values for each thread and column of the target, where that overlaps the source.
  Scalar* buffer;

  /// Panels of nearly equal width, one after the other, each row by row.
  static std::vector<Scalar> inPanels(const std::vector<Scalar>& coefficients, int depth, int columns) {
    std::vector<Scalar> panels(coefficients.size());
    Scalar* next = panels.data();
    for (int first = 0; first < columns; first += widthFrom(first, columns)) {
      const int last = first + widthFrom(first, columns);
      for (std::size_t i = 0; i < static_cast<std::size_t>(depth); ++i) {
        for (std::size_t j = first; j < static_cast<std::size_t>(last); ++j)
          *next++ = coefficients[j * depth + i];
      }
    }
    return panels;
  }

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    using P = ColumnPack<Scalar, Bytes>;
    constexpr int stripRows = packs<Bytes> * P::lanes;
    const int panels = panelsFor(target.count);
    const int narrowWidth = target.count / panels;
    const int widePanels = target.count % panels;
    Scalar* sums =
        buffer != nullptr ? buffer + std::ptrdiff_t{chunk.index} * tileRows * target.count : nullptr;
    Fetcher fetcher{nullptr, source.stride, std::max(1, panels * (tileRows / stripRows) / blockDepth)};
    for (int row = chunk.first; row < chunk.last; row += stripRows) {
      if (row % tileRows == 0) fetcher.start(source.data + row + tileRows, source.count);
      for (int panel = 0, column = 0; panel < panels; ++panel) {
        const int width = narrowWidth + (panel < widePanels ? 1 : 0);
        const Strip strip{source.data + row, coefficients + std::ptrdiff_t{column} * source.count,
                          sums != nullptr ? sums + column * stripRows : target.column(column) + row,
                          sums != nullptr ? stripRows : target.stride};
        for (int j = 0; j < width; ++j) prefetch(target.column(column + j) + row + stripRows, stripRows);
        multiply<Bytes, panelColumns>(width, strip, fetcher);
        column += width;
      }
      for (int j = 0; sums != nullptr && j < target.count; ++j) {
        EPIC_UNROLL
        for (int i = 0; i < stripRows; i += P::lanes) {
          P::load(sums + j * stripRows + i).store(target.column(j) + row + i);
        }
      }
    }
  }

 private:
  /// The source's columns between two turns of the Fetcher.
  static constexpr int blockDepth = 8;
  template <int Bytes>
  static constexpr int packs = Bytes == 64 ? 4 : 2;

  static int panelsFor(int columns) { return (columns + panelColumns - 1) / panelColumns; }
  static int widthFrom(int first, int columns) {
    const int panels = panelsFor(columns - first);
    return (columns - first + panels - 1) / panels;
  }

  struct Strip {
    const Scalar* source;
    const Scalar* coefficients;
    Scalar* result;
    std::ptrdiff_t resultStride;
  };

  /// Fetches the next tile of the source column by column, spread evenly over the arithmetic of this one.
  struct Fetcher {
    const Scalar* next;
    std::ptrdiff_t stride;
    int turnsPerColumn;
    int wait = 0;
    int columnsLeft = 0;

    EPIC_INLINE void start(const Scalar* tile, int columns) { next = tile, columnsLeft = columns, wait = 1; }
    EPIC_INLINE void turn() {
      if (--wait != 0 || columnsLeft == 0) return;
      prefetch(next, tileRows);
      next += stride;
      --columnsLeft;
      wait = turnsPerColumn;
    }
  };

  template <int Bytes, int Width>
  EPIC_INLINE void multiply(int width, const Strip& strip, Fetcher& fetcher) const {
    if constexpr (Width > 1) {
      if (width < Width) return multiply<Bytes, Width - 1>(width, strip, fetcher);
    }
    using P = ColumnPack<Scalar, Bytes>;
    constexpr int count = Width * packs<Bytes>;
    P sums[count];
    EPIC_UNROLL
    for (int k = 0; k < count; ++k) sums[k] = P::zero();
    const Scalar* column = strip.source;
    const Scalar* factors = strip.coefficients;
    const std::ptrdiff_t stride = source.stride;
    for (int left = source.count; left > 0; left -= blockDepth) {
      fetcher.turn();
      for (int i = std::min(left, blockDepth); i > 0; --i, column += stride, factors += Width) {
        EPIC_UNROLL
        for (int k = 0; k < count; ++k) {
          sums[k].addProduct(P::loadOnce(column + k % packs<Bytes> * P::lanes), factors[k / packs<Bytes>]);
        }
      }
    }
    EPIC_UNROLL
    for (int k = 0; k < count; ++k) {
      Scalar* result = strip.result + k / packs<Bytes> * strip.resultStride + k % packs<Bytes> * P::lanes;
      if (adds) sums[k].add(P::load(result));
      sums[k].store(result);
    }
  }
};

}  // namespace epic::detail::EPIC_NODE
