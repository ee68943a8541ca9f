// The CPU shape of the dense kernels. Each reads its tall operands from memory once.
#pragma once

#include <algorithm>
#include <cstddef>

#include "EPIC_ColumnPack.hpp"
#include "EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// target (+)= source · coefficients. A band of the target stays in cache while the source streams past in
/// groups of a few columns, as the processor follows only so many streams.
template <class Scalar>
struct HostCombine {
  static constexpr int bandRows = 512;
  static constexpr int groupColumns = 16;
  static constexpr int panelColumns = combinedAtOnce<Scalar>;

  ColumnRange<Scalar> source;
  const Scalar* coefficients;
  ColumnRange<Scalar> target;
  bool adds;
  /// Null, or bufferSize() values, where the target overlaps the source.
  Scalar* buffer;
  std::ptrdiff_t bufferStride = strideFor(target.rows);

  /// A band for each thread, no longer than its chunk, and a cache line between the columns.
  static std::size_t bufferSize(int rows, int columns) {
    return static_cast<std::size_t>(rangeCount(rows)) * strideFor(rows) * columns;
  }
  static std::ptrdiff_t strideFor(int rows) {
    return std::min(bandRows, longestChunk(rows)) + cacheLineBytes / sizeof(Scalar);
  }

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    // The last group may write to the target at once, unless that would overwrite the group itself.
    const int lastGroup = (source.count - 1) / groupColumns * groupColumns;
    const bool copies =
        buffer != nullptr && overlap(source.part(lastGroup, source.count - lastGroup), target);
    for (int row = chunk.first; row < chunk.last; row += bandRows) {
      const int rows = std::min(bandRows, chunk.last - row);
      const Range band{target.data + row, target.stride, rows, target.count};
      const Range sums = buffer != nullptr ? Range{buffer + chunk.index * bufferStride * target.count,
                                                   bufferStride, rows, target.count}
                                           : band;
      for (int first = 0; first < source.count; first += groupColumns) {
        addGroup<Bytes>(row, first, sums, first == lastGroup && !copies ? band : sums);
      }
      for (int j = 0; copies && j < target.count; ++j) std::copy_n(sums.column(j), rows, band.column(j));
    }
  }

 private:
  using Range = ColumnRange<Scalar>;

  /// One register block: a few rows of a group of source columns, times a panel of coefficients.
  struct Step {
    const Scalar* source;
    int depth;
    const Scalar* coefficients;
    /// The sums so far, or null for zeros, and where the new ones go.
    const Scalar* before;
    std::ptrdiff_t beforeStride;
    Scalar* after;
    std::ptrdiff_t afterStride;
    /// Meanwhile it fetches what lies so far ahead of some of the source columns.
    std::ptrdiff_t ahead;
    int firstFetched;
    unsigned fetched;
  };

  template <int Bytes>
  static constexpr int packsPerStep = Bytes == 64 ? 4 : 2;

  // The panels share the fetching, so that memory is busy throughout the arithmetic.
  template <int Bytes>
  EPIC_INLINE void addGroup(int bandStart, int first, const Range& before, const Range& after) const {
    constexpr int stepRows = packsPerStep<Bytes> * ColumnPack<Scalar, Bytes>::lanes;
    constexpr int lead = tileRows;
    const int depth = std::min(groupColumns, source.count - first);
    const int panels = (target.count + panelColumns - 1) / panelColumns;
    const int narrowWidth = target.count / panels;
    const int widePanels = target.count % panels;
    const int share = (depth + panels - 1) / panels;
    const std::ptrdiff_t toNextGroup =
        first + depth < source.count ? depth * source.stride - after.rows : -first * source.stride;
    for (int row = 0; row < after.rows; row += stepRows) {
      for (int panel = 0, column = 0; panel < panels; ++panel) {
        const int width = narrowWidth + (panel < widePanels ? 1 : 0);
        const Step step{source.column(first) + bandStart + row,
                        depth,
                        coefficients + static_cast<std::ptrdiff_t>(column) * source.count + first,
                        adds || first > 0 ? before.column(column) + row : nullptr,
                        before.stride,
                        after.column(column) + row,
                        after.stride,
                        row + lead < after.rows ? lead : lead + toNextGroup,
                        panel * share,
                        static_cast<unsigned>(share)};
        multiply<Bytes, panelColumns>(width, step);
        column += width;
      }
    }
  }

  template <int Bytes, int Width>
  EPIC_INLINE void multiply(int width, const Step& step) const {
    if constexpr (Width > 1) {
      if (width < Width) return multiply<Bytes, Width - 1>(width, step);
    }
    using P = ColumnPack<Scalar, Bytes>;
    constexpr int packs = packsPerStep<Bytes>;
    P sums[Width][packs];
    EPIC_UNROLL
    for (int j = 0; j < Width; ++j) {
      EPIC_UNROLL
      for (int p = 0; p < packs; ++p) {
        sums[j][p] =
            step.before != nullptr ? P::load(step.before + j * step.beforeStride + p * P::lanes) : P::zero();
      }
    }
    const Scalar* column = step.source;
    for (int i = 0; i < step.depth; ++i, column += source.stride) {
      if (static_cast<unsigned>(i - step.firstFetched) < step.fetched)
        prefetch(column + step.ahead, packs * P::lanes);
      P values[packs];
      EPIC_UNROLL
      for (int p = 0; p < packs; ++p) values[p] = P::load(column + p * P::lanes);
      EPIC_UNROLL
      for (int j = 0; j < Width; ++j) {
        const Scalar coefficient = step.coefficients[j * source.count + i];
        EPIC_UNROLL
        for (int p = 0; p < packs; ++p) sums[j][p].addProduct(values[p], coefficient);
      }
    }
    EPIC_UNROLL
    for (int j = 0; j < Width; ++j) {
      EPIC_UNROLL
      for (int p = 0; p < packs; ++p) sums[j][p].store(step.after + j * step.afterStride + p * P::lanes);
    }
  }
};

/// Each thread's part of leftᴴ · right. A band of `right` stays in cache while `left` streams past.
template <class Scalar>
struct HostInnerProducts {
  ColumnRange<Scalar> left;
  const ColumnStart<Scalar>* right;
  int rightCount;
  Scalar* parts;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    const std::ptrdiff_t size = static_cast<std::ptrdiff_t>(left.count) * rightCount;
    Scalar* sums = parts + chunk.index * size;
    std::fill_n(sums, size, Scalar(0));
    // Long runs stream best, but the band of `right` should fit the first-level cache.
    const int bandRows = rightCount > 4 ? 256 : 1024;
    for (int row = chunk.first; row < chunk.last; row += bandRows) {
      const int last = std::min(row + bandRows, chunk.last);
      for (int i = 0; i < left.count; i += height<Bytes>) {
        int j = 0;
        if constexpr (std::is_floating_point_v<Scalar>) {
          for (; j + 2 < rightCount; j += 4) addBlock<Bytes, 4>(row, last, i, j, sums);
        }
        for (; j + 2 <= rightCount; j += 2) addBlock<Bytes, 2>(row, last, i, j, sums);
        if (j + 1 == rightCount) addBlock<Bytes, 1>(row, last, i, j, sums);
      }
    }
  }

 private:
  template <int Bytes>
  static constexpr int height = Bytes == 64 ? 6 : 3;

  // A block that sticks out of the result repeats the last column, and drops those sums.
  template <int Bytes, int Width>
  EPIC_INLINE void addBlock(int first, int last, int top, int side, Scalar* result) const {
    using P = ColumnPack<Scalar, Bytes>;
    constexpr int Height = height<Bytes>;
    const Scalar* a[Height];
    const Scalar* b[Width];
    using Sum = InnerProductPack<Scalar, Bytes>;
    Sum sums[Height][Width];
    EPIC_UNROLL
    for (int i = 0; i < Height; ++i) {
      a[i] = left.column(std::min(top + i, left.count - 1));
      EPIC_UNROLL
      for (int j = 0; j < Width; ++j) sums[i][j] = Sum::zero();
    }
    EPIC_UNROLL
    for (int j = 0; j < Width; ++j) b[j] = right[std::min(side + j, rightCount - 1)].data;

    // The blocks side by side share the fetching of the next left columns: each takes a part of the rows.
    const bool isLast = top + Height >= left.count;
    const Scalar* next =
        (isLast ? left.data + last : left.column(top + Height) + first) + (last - first) * side / rightCount;
    const auto* fetched = reinterpret_cast<const char*>(next);
    const std::ptrdiff_t columnBytes = left.stride * sizeof(Scalar);
    const int fetchStep = (int{sizeof(P)} * std::min(Width, rightCount - side) + rightCount - 1) / rightCount;
    for (std::ptrdiff_t row = first; row < last; row += P::lanes, fetched += fetchStep) {
      EPIC_UNROLL
      for (int i = 0; i < Height; ++i) prefetch(fetched + i * columnBytes, 1);
      P values[Height];
      EPIC_UNROLL
      for (int i = 0; i < Height; ++i) values[i] = P::loadOnce(a[i] + row);
      EPIC_UNROLL
      for (int j = 0; j < Width; ++j) {
        const P other = P::load(b[j] + row);
        EPIC_UNROLL
        for (int i = 0; i < Height; ++i) sums[i][j].addInnerProduct(values[i], other);
      }
    }
    EPIC_UNROLL
    for (int j = 0; j < Width; ++j) {
      EPIC_UNROLL
      for (int i = 0; i < Height; ++i) {
        if (top + i < left.count && side + j < rightCount) {
          result[(side + j) * left.count + top + i] += sums[i][j].sum();
        }
      }
    }
  }
};

/// ax −= mx · diag(values), and each thread's part of the squared norms.
template <class Scalar>
struct HostResiduals {
  ColumnRange<Scalar> ax;
  ColumnRange<Scalar> mx;
  const Scalar* values;
  Scalar scale;
  Scalar* parts;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    constexpr int bandRows = 4096;  // Short sums round less.
    for (int j = 0; j < ax.count; ++j) {
      Scalar* squares = parts + 2 * (static_cast<std::ptrdiff_t>(chunk.index) * ax.count + j);
      squares[0] = squares[1] = Scalar(0);
      for (int row = chunk.first; row < chunk.last; row += bandRows) {
        addBand<Bytes>(j, row, std::min(row + bandRows, chunk.last), squares);
      }
    }
  }

 private:
  template <int Bytes>
  EPIC_INLINE void addBand(int j, int first, int last, Scalar* squares) const {
    using P = ColumnPack<Scalar, Bytes>;
    constexpr int lead = 256;
    Scalar* residuals = ax.column(j);
    const Scalar* masses = mx.column(j);
    const Scalar shift = -values[j];
    const Scalar factor = scale;
    auto residualSquares = InnerProductPack<Scalar, Bytes>::zero();
    auto massSquares = residualSquares;
    for (int row = first; row < last; row += P::lanes) {
      prefetch(residuals + row + lead, 1);
      prefetch(masses + row + lead, 1);
      P residual = P::load(residuals + row);
      const P mass = P::load(masses + row);
      residual.addProduct(mass, shift);
      residual.store(residuals + row);
      residualSquares.addInnerProduct(residual.times(factor), residual.times(factor));
      massSquares.addInnerProduct(mass.times(factor), mass.times(factor));
    }
    squares[0] += residualSquares.sum();
    squares[1] += massSquares.sum();
  }
};

}  // namespace epic::detail::EPIC_NODE
