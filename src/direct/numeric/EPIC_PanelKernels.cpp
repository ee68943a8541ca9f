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
template <class T>
constexpr int blockSide = 192 / partsOf<T>;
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

// A complex product is a real one of twice the depth: a b̄ = a Re b + (−ia) Im b, with each complex column of
// A and C read as a real one of twice the height (Van Zee's 1m method, 2020).
template <int Height, class T>
EPIC_LANES_INLINE void packComplexLeft(Panel<std::complex<T>> from, T* __restrict to) {
  constexpr int run = Height / 2;
  for (int first = 0; first < from.rows; first += run) {
    const int rows = std::min(run, from.rows - first);
    for (int k = 0; k < from.columns; ++k, to += 2 * Height) {
      for (int i = 0; i < run; ++i) {
        const std::complex<T> a = i < rows ? from.column(k)[first + i] : T(0);
        to[2 * i] = a.real();
        to[2 * i + 1] = to[Height + 2 * i] = a.imag();
        to[Height + 2 * i + 1] = -a.real();
      }
    }
  }
}

template <class T>
EPIC_LANES_INLINE void packComplexRight(Panel<std::complex<T>> from, const T* weights, T* __restrict to) {
  for (int first = 0; first < from.rows; first += tileColumns) {
    const int rows = std::min(tileColumns, from.rows - first);
    for (int k = 0; k < from.columns; ++k, to += 2 * tileColumns) {
      const T weight = weights != nullptr ? weights[k] : T(1);
      for (int i = 0; i < tileColumns; ++i) {
        const std::complex<T> b = i < rows ? weight * from.column(k)[first + i] : T(0);
        to[i] = b.real();
        to[tileColumns + i] = b.imag();
      }
    }
  }
}

template <class T>
Panel<Real<T>> asRealNumbers(Panel<T> panel) {
  return {reinterpret_cast<Real<T>*>(panel.values), partsOf<T> * panel.stride, partsOf<T> * panel.rows,
          panel.columns};
}

template <class T>
struct PackBlock {
  Panel<T> from;
  const Real<T>* weights;
  bool isLeft;
  Real<T>* to;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    constexpr int height = tileHeight<Real<T>, Bytes>;
    if constexpr (isComplex<T>) {
      isLeft ? packComplexLeft<height>(from, to) : packComplexRight(from, weights, to);
    } else {
      isLeft ? packRuns<height>(from, weights, to) : packRuns<tileColumns>(from, weights, to);
    }
  }
};

/// C ← C − ABᵀ for one block of C, from packed A and B.
template <class T>
struct MultiplyBlock {
  Panel<T> c;
  const T* a;
  const T* b;
  int depth;
  /// The rows that the diagonal falls in each column, or 0 off the diagonal. Tiles above it are left out.
  int slope;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    constexpr int height = tileHeight<T, Bytes>;
    for (int j = 0; j < c.columns; j += tileColumns) {
      for (int i = slope * j / height * height; i < c.rows; i += height) {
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

/// B ← BL⁻ᴴ for a narrow L, a column at a time.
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
struct SolveNarrow<std::complex<T>> {
  Panel<std::complex<T>> b;
  Panel<std::complex<T>> l;
  bool isUnit;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    const Panel<T> parts = asRealNumbers(b);
    for (int j = 0; j < l.columns; ++j) {
      T* own = parts.column(j);
      for (int k = 0; k < j; ++k) {
        const T* earlier = parts.column(k);
        const T re = l.column(k)[j].real();
        const T im = l.column(k)[j].imag();
#pragma omp simd
        for (int i = 0; i < parts.rows; i += 2) {
          own[i] -= earlier[i] * re + earlier[i + 1] * im;
          own[i + 1] -= earlier[i + 1] * re - earlier[i] * im;
        }
      }
      if (isUnit) continue;
      const T inverse = 1 / l.column(j)[j].real();
#pragma omp simd
      for (int i = 0; i < parts.rows; ++i) own[i] *= inverse;
    }
  }
};

template <class T>
bool factorNarrow(Panel<T> a) {
  for (int j = 0; j < a.columns; ++j) {
    T* own = a.column(j);
    for (int k = 0; k < j; ++k) {
      for (int i = j; i < a.rows; ++i) own[i] -= plainProduct(a.column(k)[i], conjugate(a.column(k)[j]));
    }
    if (!(std::real(own[j]) > 0)) return false;
    const Real<T> root = std::sqrt(std::real(own[j]));
    own[j] = root;
    for (int i = j + 1; i < a.rows; ++i) own[i] /= root;
  }
  return true;
}

template <class T>
int firstHalf(int columns) {
  return std::min(roundedUp(columns / 2, widestTriangle), PanelKernels<T>::widest);
}

}  // namespace

template <class T>
void PanelKernels<T>::subtractProduct(Panel<T> c, Panel<T> a, Panel<T> b, const Real<T>* weights,
                                      bool isLower) {
  using Number = Real<T>;
  constexpr int parts = partsOf<T>;
  constexpr int tallestTile = tileHeight<float, 64>;
  const int side = blockSide<T>;
  const int depth = parts * a.columns;
  const int down = (c.rows + side - 1) / side;
  const int across = (c.columns + side - 1) / side;
  const std::size_t leftSize = static_cast<std::size_t>(roundedUp(parts * c.rows, tallestTile)) * depth;
  const std::size_t size = leftSize + static_cast<std::size_t>(roundedUp(c.columns, tileColumns)) * depth;
  packed_.resize(std::max(packed_.size(), size + tallestTile));
  // At a cache line, so that no load straddles two.
  void* start = packed_.data();
  std::size_t room = packed_.size() * sizeof(Number);
  auto* left = static_cast<Number*>(std::align(64, size * sizeof(Number), start, room));
  const auto leftRun = [&](std::size_t first) { return left + parts * first * depth; };
  const auto rightRun = [&](std::size_t first) { return left + leftSize + first * depth; };

  const auto pack = [&](int task) {
    const bool isLeft = task < down;
    const Panel<T>& from = isLeft ? a : b;
    const int first = (isLeft ? task : task - down) * side;
    runOnLanes(PackBlock<T>{from.block(first, 0, std::min(side, from.rows - first), a.columns),
                            isLeft ? nullptr : weights, isLeft, isLeft ? leftRun(first) : rightRun(first)});
  };
  const auto multiply = [&](int task) {
    const int i = task % down * side;
    const int j = task / down * side;
    if (isLower && i < j) return;
    const Panel<T> block = c.block(i, j, std::min(side, c.rows - i), std::min(side, c.columns - j));
    runOnLanes(MultiplyBlock<Number>{asRealNumbers(block), leftRun(i), rightRun(j), depth,
                                     isLower && i == j ? parts : 0});
  };
  if (down * across == 1) return pack(0), pack(1), multiply(0);
  runTasks(down + across, std::cref(pack));
  runTasks(down * across, std::cref(multiply));
}

template <class T>
void PanelKernels<T>::updateLower(Panel<T> c, Panel<T> v, const Real<T>* weights) {
  if (c.rows > 0) subtractProduct(c, v, v, weights, true);
}

// [B₁ B₂] ← [B₁L₁₁⁻ᴴ  (B₂ − B₁L₁₁⁻ᴴL₂₁ᴴ) L₂₂⁻ᴴ]
template <class T>
void PanelKernels<T>::solveRows(Panel<T> b, Panel<T> l, bool isUnit) {
  if (l.columns <= widestTriangle) return runOnLanes(SolveNarrow<T>{b, l, isUnit});
  const int half = firstHalf<T>(l.columns);
  const int rest = l.columns - half;
  solveRows(b.block(0, 0, b.rows, half), l.block(0, 0, half, half), isUnit);
  subtractProduct(b.block(0, half, b.rows, rest), b.block(0, 0, b.rows, half), l.block(half, 0, rest, half),
                  nullptr, false);
  solveRows(b.block(0, half, b.rows, rest), l.block(half, half, rest, rest), isUnit);
}

template <class T>
void PanelKernels<T>::solveFromRight(Panel<T> b, Panel<T> l, bool isUnit) {
  if (b.rows == 0) return;
  const int side = blockSide<T>;
  if (b.rows <= side) return solveRows(b, l, isUnit);
  runTasks((b.rows + side - 1) / side, [&](int task) {
    const int first = task * side;
    PanelKernels().solveRows(b.block(first, 0, std::min(side, b.rows - first), b.columns), l, isUnit);
  });
}

template <class T>
bool PanelKernels<T>::factorDefinite(Panel<T> a) {
  if (a.columns <= widestTriangle) return factorNarrow(a);
  const int half = firstHalf<T>(a.columns);
  const int rest = a.columns - half;
  if (!factorDefinite(a.block(0, 0, half, half))) return false;
  solveRows(a.block(half, 0, rest, half), a.block(0, 0, half, half), false);
  updateLower(a.block(half, half, rest, rest), a.block(half, 0, rest, half));
  return factorDefinite(a.block(half, half, rest, rest));
}

EPIC_INSTANTIATE_CLASS(PanelKernels);

}  // namespace epic::detail
