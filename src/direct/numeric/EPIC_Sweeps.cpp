#include "EPIC_Sweeps.hpp"

#include <algorithm>
#include <cstddef>

#include "EPIC_Lanes.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// The factor streams from memory once, faster if it is asked for this far ahead.
constexpr int prefetchBytes = 2048;

/// The threads take a large supernode in panels of so many columns, and each at least so many entries of one.
constexpr int panelWidth = 32 * stripWidth;
constexpr int leastEntriesPerThread = 16'000;

/// Some rows of a strip. They are counted from its first column.
template <class T>
struct Strip {
  const T* values;
  const int* rows;
  /// With the triangle, if the first is not beyond it.
  int first;
  int last;
};

/// One strip's part of a sweep, on `Vectors` registers of each row of the block. For complex entries they are
/// the real and the imaginary parts.
template <class T, int Bytes, int Columns, int Vectors>
class StripSweep {
 public:
  EPIC_LANES_INLINE StripSweep(const Strip<T>& strip, Real<T>* x, std::size_t width)
      : strip_(strip), x_(x), width_(width) {
    EPIC_LANES_UNROLL
    for (int c = 0; c < Columns; ++c) own_[c] = load(c);
  }

  // x₁ ← L₁₁⁻¹x₁, x₂ ← x₂ − L₂₁x₁
  EPIC_LANES_INLINE void forward() {
    const T* entry = strip_.values;
    if (strip_.first <= 0) {
      EPIC_LANES_UNROLL
      for (int i = 1; i < Columns; ++i) {
        EPIC_LANES_UNROLL
        for (int c = 0; c < i; ++c) subtract(own_[i], *entry++, own_[c]);
        store(i, own_[i]);
      }
    }
    const int first = std::max(strip_.first, Columns);
    entry = strip_.values + storedEntries(Columns, first);
    for (int i = first; i < strip_.last; ++i, entry += Columns) {
      __builtin_prefetch(entry + prefetchBytes / sizeof(T));
      Row other = load(i);
      EPIC_LANES_UNROLL
      for (int c = 0; c < Columns; ++c) subtract(other, entry[c], own_[c]);
      store(i, other);
    }
  }

  // x₁ ← L₁₁⁻ᴴ(x₁ − L₂₁ᴴx₂), reading the factor from its end
  EPIC_LANES_INLINE void backward() {
    const T* entry = strip_.values + storedEntries(Columns, strip_.last);
    for (int i = strip_.last - 1, first = std::max(strip_.first, Columns); i >= first; --i) {
      entry -= Columns;
      __builtin_prefetch(entry - prefetchBytes / sizeof(T));
      const Row other = load(i);
      EPIC_LANES_UNROLL
      for (int c = 0; c < Columns; ++c) subtract(own_[c], conjugate(entry[c]), other);
    }
    EPIC_LANES_UNROLL
    for (int i = Columns - 1; i >= 0; --i) {
      store(i, own_[i]);
      if (strip_.first > 0) continue;
      entry -= i;
      EPIC_LANES_UNROLL
      for (int c = 0; c < i; ++c) subtract(own_[c], conjugate(entry[c]), own_[i]);
    }
  }

 private:
  using Vector = typename Lanes<Real<T>, Bytes>::Vector;
  struct Row {
    Vector part[Vectors];
  };

  EPIC_LANES_INLINE Vector* at(int i) const {
    return reinterpret_cast<Vector*>(x_ + strip_.rows[i] * width_);
  }

  EPIC_LANES_INLINE Vector* partOf(Vector* row, int v) const {
    return isComplex<T> ? reinterpret_cast<Vector*>(reinterpret_cast<Real<T>*>(row) + v * width_) : row + v;
  }

  EPIC_LANES_INLINE Row load(int i) const {
    Row row;
    EPIC_LANES_UNROLL
    for (int v = 0; v < Vectors; ++v) row.part[v] = *partOf(at(i), v);
    return row;
  }

  EPIC_LANES_INLINE void store(int i, const Row& row) const {
    Vector* target = at(i);
    EPIC_LANES_UNROLL
    for (int v = 0; v < Vectors; ++v) *partOf(target, v) = row.part[v];
  }

  EPIC_LANES_INLINE static void subtract(Row& from, T factor, const Row& row) {
    EPIC_LANES_UNROLL
    for (int v = 0; v < Vectors; ++v) from.part[v] -= std::real(factor) * row.part[v];
    if constexpr (isComplex<T>) {
      from.part[0] += factor.imag() * row.part[1];
      from.part[1] -= factor.imag() * row.part[0];
    }
  }

  Strip<T> strip_;
  Real<T>* x_;
  std::size_t width_;
  Row own_[Columns];
};

template <bool Forward, class Sweep>
EPIC_LANES_INLINE void runSweep(Sweep sweep) {
  if constexpr (Forward) {
    sweep.forward();
  } else {
    sweep.backward();
  }
}

template <bool Forward, int Bytes, int Columns = stripWidth, class T>
EPIC_LANES_INLINE void sweepStrip(int columns, const Strip<T>& strip, Real<T>* x, int width) {
  if constexpr (Columns > 1) {
    if (columns < Columns) return sweepStrip<Forward, Bytes, Columns - 1>(columns, strip, x, width);
  }
  constexpr int step = 2 * Lanes<Real<T>, Bytes>::count / partsOf<T>;
  int j = 0;
  for (; j + step <= width; j += step)
    runSweep<Forward>(StripSweep<T, Bytes, Columns, 2>(strip, x + j, width));
  if constexpr (!isComplex<T>) {
    if (j < width) runSweep<Forward>(StripSweep<T, Bytes, Columns, 1>(strip, x + j, width));
  }
}

struct Span {
  int first;
  int last;

  int length() const { return last - first; }
  /// One of so many parts, which start at multiples of the unit.
  Span part(int index, int count, int unit) const {
    const auto start = [&](int k) {
      return std::min(last, first + (length() + unit - 1) / unit * k / count * unit);
    };
    return {start(index), start(index + 1)};
  }
};

/// The part of a sweep that lies in these columns, which are whole strips, and rows of a supernode.
template <bool Forward, class T>
struct BlockSweep {
  const StoredSupernode<T>& node;
  Span columns;
  Span rows;
  Real<T>* x;
  int width;

  template <int Bytes>
  EPIC_LANES_INLINE void run() const {
    const int strips = (columns.length() + stripWidth - 1) / stripWidth;
    for (int s = 0; s < strips; ++s) {
      const int first = columns.first + (Forward ? s : strips - 1 - s) * stripWidth;
      const Strip<T> strip{node.values + storedEntries(first, node.height), node.rows + first,
                           rows.first - first, rows.last - first};
      sweepStrip<Forward, Bytes>(std::min(stripWidth, columns.last - first), strip, x, width);
    }
  }
};

template <bool Forward, class T>
void sweepBlock(const StoredSupernode<T>& node, Span columns, Span rows, Real<T>* x, int width) {
  runOnLanes<blockRowBytes>(BlockSweep<Forward, T>{node, columns, rows, x, width});
}

int threadsFor(int columns, int rows) {
  const std::ptrdiff_t worthwhile = std::ptrdiff_t{columns} * rows / leastEntriesPerThread;
  return worthwhile < 2 ? 1 : static_cast<int>(std::min<std::ptrdiff_t>(worthwhile, threadCount()));
}

}  // namespace

// Below a panel's triangle, the threads take rows.
template <class T>
void sweepForward(const StoredSupernode<T>& node, Real<T>* x, int width) {
  if (threadsFor(node.width, node.height) == 1)
    return sweepBlock<true>(node, {0, node.width}, {0, node.height}, x, width);
  for (int first = 0; first < node.width; first += panelWidth) {
    const Span panel{first, std::min(first + panelWidth, node.width)};
    const Span below{panel.last, node.height};
    const int threads = threadsFor(panel.length(), below.length());
    sweepBlock<true>(node, panel, panel, x, width);
    runTasks(threads, [&](int k) { sweepBlock<true>(node, panel, below.part(k, threads, 1), x, width); });
  }
}

// Here they take strips.
template <class T>
void sweepBackward(const StoredSupernode<T>& node, Real<T>* x, int width) {
  if (threadsFor(node.width, node.height) == 1)
    return sweepBlock<false>(node, {0, node.width}, {0, node.height}, x, width);
  for (int first = (node.width - 1) / panelWidth * panelWidth; first >= 0; first -= panelWidth) {
    const Span panel{first, std::min(first + panelWidth, node.width)};
    const Span below{panel.last, node.height};
    const int threads = threadsFor(panel.length(), below.length());
    runTasks(threads,
             [&](int k) { sweepBlock<false>(node, panel.part(k, threads, stripWidth), below, x, width); });
    sweepBlock<false>(node, panel, panel, x, width);
  }
}

#define EPIC_INSTANTIATE(T)                                             \
  template void sweepForward(const StoredSupernode<T>&, Real<T>*, int); \
  template void sweepBackward(const StoredSupernode<T>&, Real<T>*, int)
EPIC_FOR_SCALARS(EPIC_INSTANTIATE);

}  // namespace epic::detail
