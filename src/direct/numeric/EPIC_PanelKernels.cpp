#include "EPIC_PanelKernels.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "EPIC_Lanes.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// The product is summed in tiles of two registers by this many columns (Goto and van de Geijn, 2008).
constexpr int tileColumns = 6;
/// A task takes a square of C with this side, whose rows of A stay in the second-level cache. It is a
/// multiple of every tile's sides.
constexpr int blockSide = 192;
/// A triangle of so many columns is solved without a product.
constexpr int widestTriangle = 8;

template <class T, int Bytes>
constexpr int tileHeight = 2 * Lanes<T, Bytes>::count;

int roundedUp(int count, int unit) {
  return (count + unit - 1) / unit * unit;
}

/// Each run of `Height` rows in turn, column by column, with zeros for the rows that the last one lacks.
template <int Height, class T>
EPIC_LANES_INLINE void packRuns(Panel<T> from, const T* weights, T* __restrict to) {
  for (int first = 0; first < from.rows; first += Height) {
    const int rows = std::min(Height, from.rows - first);
    for (int k = 0; k < from.columns; ++k, to += Height) {
      const T* source = from.column(k) + first;
      const T weight = weights != nullptr ? weights[k] : T(1);
      if (rows == Height) {
        EPIC_LANES_UNROLL
        for (int i = 0; i < Height; ++i) to[i] = weight * source[i];
      } else {
        for (int i = 0; i < Height; ++i) to[i] = i < rows ? weight * source[i] : T(0);
      }
    }
  }
}

template <class T>
struct PackBlock {
  Panel<T> from;
  const T* weights;
  bool isLeft;
  T* to;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    if (isLeft) return packRuns<tileHeight<T, Bytes>>(from, weights, to);
    packRuns<tileColumns>(from, weights, to);
  }
};

/// C ← C − ABᵀ for one block of C, from packed A and B.
template <class T>
struct MultiplyBlock {
  Panel<T> c;
  const T* a;
  const T* b;
  int depth;
  /// Tiles above the diagonal are then left out.
  bool isOnDiagonal;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    constexpr int height = tileHeight<T, Bytes>;
    for (int j = 0; j < c.columns; j += tileColumns) {
      for (int i = isOnDiagonal ? j / height * height : 0; i < c.rows; i += height) {
        multiplyTile<Bytes>(c.block(i, j, std::min(height, c.rows - i), std::min(tileColumns, c.columns - j)),
                            a + i * depth, b + j * depth);
      }
    }
  }

  template <int Bytes>
  EPIC_LANES_INLINE void multiplyTile(Panel<T> tile, const T* left, const T* right) const {
    using Vector = typename Lanes<T, Bytes>::Vector;
    constexpr int lanes = Lanes<T, Bytes>::count;
    Vector sums[tileColumns][2] = {};
    for (int j = 0; j < tile.columns; ++j) {
      __builtin_prefetch(tile.column(j));
      __builtin_prefetch(tile.column(j) + 2 * lanes - 1);
    }
    for (int k = 0; k < depth; ++k, left += 2 * lanes, right += tileColumns) {
      const Vector upper = *reinterpret_cast<const Vector*>(left);
      const Vector lower = *reinterpret_cast<const Vector*>(left + lanes);
      EPIC_LANES_UNROLL
      for (int j = 0; j < tileColumns; ++j) {
        sums[j][0] += upper * right[j];
        sums[j][1] += lower * right[j];
      }
    }
    EPIC_LANES_UNROLL
    for (int j = 0; j < tileColumns; ++j) {
      if (j >= tile.columns) break;
      T spilled[2 * lanes];
      Vector* target = reinterpret_cast<Vector*>(tile.rows == 2 * lanes ? tile.column(j) : spilled);
      if (tile.rows == 2 * lanes) {
        target[0] -= sums[j][0];
        target[1] -= sums[j][1];
      } else {
        target[0] = sums[j][0];
        target[1] = sums[j][1];
        for (int i = 0; i < tile.rows; ++i) tile.column(j)[i] -= spilled[i];
      }
    }
  }
};

/// B ← BL⁻ᵀ for a narrow L, a column at a time.
template <class T>
struct SolveNarrow {
  Panel<T> b;
  Panel<T> l;
  bool isUnit;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    using Vector = typename Lanes<T, Bytes>::Vector;
    constexpr int lanes = Lanes<T, Bytes>::count;
    for (int j = 0; j < l.columns; ++j) {
      const T inverse = isUnit ? T(1) : 1 / l.column(j)[j];
      int i = 0;
      for (; i + lanes <= b.rows; i += lanes) {
        Vector sum = *reinterpret_cast<const Vector*>(b.column(j) + i);
        for (int k = 0; k < j; ++k) sum -= *reinterpret_cast<const Vector*>(b.column(k) + i) * l.column(k)[j];
        *reinterpret_cast<Vector*>(b.column(j) + i) = sum * inverse;
      }
      for (; i < b.rows; ++i) {
        T sum = b.column(j)[i];
        for (int k = 0; k < j; ++k) sum -= b.column(k)[i] * l.column(k)[j];
        b.column(j)[i] = sum * inverse;
      }
    }
  }
};

template <class T>
bool factorNarrow(Panel<T> a) {
  for (int j = 0; j < a.columns; ++j) {
    T* own = a.column(j);
    for (int k = 0; k < j; ++k) {
      for (int i = j; i < a.rows; ++i) own[i] -= a.column(k)[i] * a.column(k)[j];
    }
    if (!(own[j] > 0)) return false;
    own[j] = std::sqrt(own[j]);
    for (int i = j + 1; i < a.rows; ++i) own[i] /= own[j];
  }
  return true;
}

int firstHalf(int columns) {
  return std::min(roundedUp(columns / 2, widestTriangle), PanelKernels<float>::widest);
}

}  // namespace

template <class T>
void PanelKernels<T>::subtractProduct(Panel<T> c, Panel<T> a, Panel<T> b, const T* weights, bool isLower) {
  constexpr int tallestTile = tileHeight<float, 64>;
  const int depth = a.columns;
  const int down = (c.rows + blockSide - 1) / blockSide;
  const int across = (c.columns + blockSide - 1) / blockSide;
  const std::size_t leftSize = static_cast<std::size_t>(roundedUp(c.rows, tallestTile)) * depth;
  const std::size_t size = leftSize + static_cast<std::size_t>(roundedUp(c.columns, tileColumns)) * depth;
  packed_.resize(std::max(packed_.size(), size + tallestTile));
  // At a cache line, so that no load straddles two.
  void* start = packed_.data();
  std::size_t room = packed_.size() * sizeof(T);
  T* left = static_cast<T*>(std::align(64, size * sizeof(T), start, room));
  T* right = left + leftSize;
  const auto runOf = [&](T* packed, int first) { return packed + static_cast<std::size_t>(first) * depth; };

  const auto pack = [&](int task) {
    const bool isLeft = task < down;
    const Panel<T>& from = isLeft ? a : b;
    const int first = (isLeft ? task : task - down) * blockSide;
    runOnLanes(PackBlock<T>{from.block(first, 0, std::min(blockSide, from.rows - first), depth),
                            isLeft ? nullptr : weights, isLeft, runOf(isLeft ? left : right, first)});
  };
  const auto multiply = [&](int task) {
    const int i = task % down * blockSide;
    const int j = task / down * blockSide;
    if (isLower && i < j) return;
    runOnLanes(
        MultiplyBlock<T>{c.block(i, j, std::min(blockSide, c.rows - i), std::min(blockSide, c.columns - j)),
                         runOf(left, i), runOf(right, j), depth, isLower && i == j});
  };
  if (down * across == 1) return pack(0), pack(1), multiply(0);
  runTasks(down + across, std::cref(pack));
  runTasks(down * across, std::cref(multiply));
}

template <class T>
void PanelKernels<T>::updateLower(Panel<T> c, Panel<T> v, const T* weights) {
  if (c.rows > 0) subtractProduct(c, v, v, weights, true);
}

// [B₁ B₂] ← [B₁L₁₁⁻ᵀ  (B₂ − B₁L₁₁⁻ᵀL₂₁ᵀ) L₂₂⁻ᵀ]
template <class T>
void PanelKernels<T>::solveRows(Panel<T> b, Panel<T> l, bool isUnit) {
  if (l.columns <= widestTriangle) return runOnLanes(SolveNarrow<T>{b, l, isUnit});
  const int half = firstHalf(l.columns);
  const int rest = l.columns - half;
  solveRows(b.block(0, 0, b.rows, half), l.block(0, 0, half, half), isUnit);
  subtractProduct(b.block(0, half, b.rows, rest), b.block(0, 0, b.rows, half), l.block(half, 0, rest, half),
                  nullptr, false);
  solveRows(b.block(0, half, b.rows, rest), l.block(half, half, rest, rest), isUnit);
}

template <class T>
void PanelKernels<T>::solveFromRight(Panel<T> b, Panel<T> l, bool isUnit) {
  if (b.rows == 0) return;
  if (b.rows <= blockSide) return solveRows(b, l, isUnit);
  runTasks((b.rows + blockSide - 1) / blockSide, [&](int task) {
    const int first = task * blockSide;
    PanelKernels().solveRows(b.block(first, 0, std::min(blockSide, b.rows - first), b.columns), l, isUnit);
  });
}

template <class T>
bool PanelKernels<T>::factorDefinite(Panel<T> a) {
  if (a.columns <= widestTriangle) return factorNarrow(a);
  const int half = firstHalf(a.columns);
  const int rest = a.columns - half;
  if (!factorDefinite(a.block(0, 0, half, half))) return false;
  solveRows(a.block(half, 0, rest, half), a.block(0, 0, half, half), false);
  updateLower(a.block(half, half, rest, rest), a.block(half, 0, rest, half));
  return factorDefinite(a.block(half, half, rest, rest));
}

template class PanelKernels<float>;
template class PanelKernels<double>;

}  // namespace epic::detail
