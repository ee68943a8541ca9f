#include "EPIC_Sweeps.hpp"

#include <algorithm>
#include <cstddef>

#if defined(__x86_64__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define EPIC_SWEEP_WITH_AVX2
#endif
#define EPIC_SWEEP_INLINE __attribute__((always_inline)) inline
#ifdef __CUDACC__
#define EPIC_SWEEP_UNROLL
#else
#define EPIC_SWEEP_UNROLL _Pragma("GCC unroll 8")
#endif

namespace epic::detail {
namespace {

/// The factor streams from memory once, faster if it is asked for this far ahead.
constexpr int prefetchBytes = 2048;

/// What fills one register. nvcc knows no vector types, and gets single values.
template <class T, int Bytes>
struct Lanes {
#ifdef __CUDACC__
  using Vector = T;
  static constexpr int count = 1;
#else
  using Vector [[gnu::vector_size(Bytes), gnu::aligned(sizeof(T)), gnu::may_alias]] = T;
  static constexpr int count = Bytes / sizeof(T);
#endif
};

template <class T>
struct Strip {
  const T* values;
  const int* rows;
  int height;
};

std::size_t stripEntries(int columns, int height) {
  return triangle(columns - 1) + static_cast<std::size_t>(height - columns) * columns;
}

/// One strip's part of a sweep, on `Vectors` registers of each row of the block.
template <class T, int Bytes, int Columns, int Vectors>
class StripSweep {
 public:
  EPIC_SWEEP_INLINE StripSweep(const Strip<T>& strip, T* x, std::size_t width)
      : strip_(strip), x_(x), width_(width) {
    EPIC_SWEEP_UNROLL
    for (int c = 0; c < Columns; ++c) own_[c] = load(c);
  }

  // x₁ ← L₁₁⁻¹x₁, x₂ ← x₂ − L₂₁x₁
  EPIC_SWEEP_INLINE void forward() {
    const T* entry = strip_.values;
    EPIC_SWEEP_UNROLL
    for (int i = 1; i < Columns; ++i) {
      EPIC_SWEEP_UNROLL
      for (int c = 0; c < i; ++c) subtract(own_[i], *entry++, own_[c]);
      store(i, own_[i]);
    }
    for (int i = Columns; i < strip_.height; ++i, entry += Columns) {
      __builtin_prefetch(entry + prefetchBytes / sizeof(T));
      Row other = load(i);
      EPIC_SWEEP_UNROLL
      for (int c = 0; c < Columns; ++c) subtract(other, entry[c], own_[c]);
      store(i, other);
    }
  }

  // x₁ ← L₁₁⁻ᵀ(x₁ − L₂₁ᵀx₂), reading the factor from its end
  EPIC_SWEEP_INLINE void backward() {
    const T* entry = strip_.values + stripEntries(Columns, strip_.height);
    for (int i = strip_.height - 1; i >= Columns; --i) {
      entry -= Columns;
      __builtin_prefetch(entry - prefetchBytes / sizeof(T));
      const Row other = load(i);
      EPIC_SWEEP_UNROLL
      for (int c = 0; c < Columns; ++c) subtract(own_[c], entry[c], other);
    }
    EPIC_SWEEP_UNROLL
    for (int i = Columns - 1; i >= 0; --i) {
      entry -= i;
      store(i, own_[i]);
      EPIC_SWEEP_UNROLL
      for (int c = 0; c < i; ++c) subtract(own_[c], entry[c], own_[i]);
    }
  }

 private:
  using Vector = typename Lanes<T, Bytes>::Vector;
  struct Row {
    Vector part[Vectors];
  };

  EPIC_SWEEP_INLINE Vector* at(int i) const {
    return reinterpret_cast<Vector*>(x_ + strip_.rows[i] * width_);
  }

  EPIC_SWEEP_INLINE Row load(int i) const {
    Row row;
    EPIC_SWEEP_UNROLL
    for (int v = 0; v < Vectors; ++v) row.part[v] = at(i)[v];
    return row;
  }

  EPIC_SWEEP_INLINE void store(int i, const Row& row) const {
    Vector* target = at(i);
    EPIC_SWEEP_UNROLL
    for (int v = 0; v < Vectors; ++v) target[v] = row.part[v];
  }

  EPIC_SWEEP_INLINE static void subtract(Row& from, T factor, const Row& row) {
    EPIC_SWEEP_UNROLL
    for (int v = 0; v < Vectors; ++v) from.part[v] -= factor * row.part[v];
  }

  Strip<T> strip_;
  T* x_;
  std::size_t width_;
  Row own_[Columns];
};

template <bool Forward, class Sweep>
EPIC_SWEEP_INLINE void runSweep(Sweep sweep) {
  if constexpr (Forward) {
    sweep.forward();
  } else {
    sweep.backward();
  }
}

template <bool Forward, int Bytes, int Columns = stripWidth, class T>
EPIC_SWEEP_INLINE void sweepStrip(int columns, const Strip<T>& strip, T* x, int width) {
  if constexpr (Columns > 1) {
    if (columns < Columns) return sweepStrip<Forward, Bytes, Columns - 1>(columns, strip, x, width);
  }
  constexpr int lanes = Lanes<T, Bytes>::count;
  int j = 0;
  for (; j + 2 * lanes <= width; j += 2 * lanes)
    runSweep<Forward>(StripSweep<T, Bytes, Columns, 2>(strip, x + j, width));
  if (j < width) runSweep<Forward>(StripSweep<T, Bytes, Columns, 1>(strip, x + j, width));
}

template <bool Forward, int Bytes, class T>
EPIC_SWEEP_INLINE void sweepAll(const StripFactor<T>& factor, T* x, int width) {
  const std::vector<Supernode>& nodes = *factor.nodes;
  const T* values = Forward ? factor.begin : factor.end;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    const Supernode& node = nodes[Forward ? n : nodes.size() - 1 - n];
    const int strips = (node.width + stripWidth - 1) / stripWidth;
    for (int s = 0; s < strips; ++s) {
      const int first = (Forward ? s : strips - 1 - s) * stripWidth;
      const int columns = std::min(stripWidth, node.width - first);
      const int height = node.height - first;
      if (!Forward) values -= stripEntries(columns, height);
      sweepStrip<Forward, Bytes>(columns, Strip<T>{values, factor.rows + node.firstRow + first, height}, x,
                                 width);
      if (Forward) values += stripEntries(columns, height);
    }
  }
}

#ifdef EPIC_SWEEP_WITH_AVX2
template <bool Forward, class T>
__attribute__((target("avx2,fma"))) void sweepWithAvx2(const StripFactor<T>& factor, T* x, int width) {
  sweepAll<Forward, 32>(factor, x, width);
}
#endif

template <bool Forward, class T>
void sweep(const StripFactor<T>& factor, T* x, int width) {
#ifdef EPIC_SWEEP_WITH_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return sweepWithAvx2<Forward>(factor, x, width);
#endif
  sweepAll<Forward, 16>(factor, x, width);
}

}  // namespace

template <class T>
void sweepForward(const StripFactor<T>& factor, T* x, int width) {
  sweep<true>(factor, x, width);
}

template <class T>
void sweepBackward(const StripFactor<T>& factor, T* x, int width) {
  sweep<false>(factor, x, width);
}

template void sweepForward(const StripFactor<float>&, float*, int);
template void sweepForward(const StripFactor<double>&, double*, int);
template void sweepBackward(const StripFactor<float>&, float*, int);
template void sweepBackward(const StripFactor<double>&, double*, int);

}  // namespace epic::detail
