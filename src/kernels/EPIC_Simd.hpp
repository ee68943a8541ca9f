// Vector instructions for the CPU kernels, chosen at run time.
//
// Kokkos' SIMD types fix the instruction set when Trilinos is built, and a packaged Trilinos has the oldest.
// Here a kernel is a template on the vector width, inlined into one entry point for each instruction set.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "EPIC_RowChunks.hpp"

#if defined(__GNUC__) && !defined(__CUDACC__)
#define EPIC_VECTOR_TYPES
#define EPIC_INLINE __attribute__((always_inline)) inline
#define EPIC_UNROLL _Pragma("GCC unroll 24")
#define EPIC_SIMD _Pragma("omp simd")
#if defined(__x86_64__) && !defined(__HIPCC__)
#define EPIC_X86_DISPATCH
#endif
#else
#define EPIC_INLINE inline
#define EPIC_UNROLL
#define EPIC_SIMD
#endif

namespace epic::detail::EPIC_NODE {

inline constexpr int cacheLineBytes = 64;

template <class T, int Lanes>
struct VectorOf;
template <class T>
struct VectorOf<T, 1> {
  using type = T;
};

#ifdef EPIC_VECTOR_TYPES
template <class T, int Lanes>
struct VectorOf {
  using type [[gnu::vector_size(Lanes * sizeof(T))]] = T;
};
template <class T, int Bytes>
inline constexpr int lanesOf = std::is_floating_point_v<T> ? Bytes / static_cast<int>(sizeof(T)) : 1;
#else
template <class T, int Bytes>
inline constexpr int lanesOf = 1;
#endif

/// Adjacent values in one register. A complex value fills a pack alone.
template <class T, int Lanes>
struct Pack {
  using Vector = typename VectorOf<T, Lanes>::type;
  static constexpr int lanes = Lanes;

  Vector value;

  EPIC_INLINE static Pack zero() { return {Vector{}}; }

  EPIC_INLINE static Pack load(const T* source) {
    if constexpr (Lanes == 1) {
      return {*source};
    } else {
      using Unaligned [[gnu::aligned(sizeof(T)), gnu::may_alias]] = Vector;
      return {*reinterpret_cast<const Unaligned*>(source)};
    }
  }

  /// For a pack with several uses, each of which GCC would otherwise load again.
  EPIC_INLINE static Pack loadOnce(const T* source) {
    Pack pack = load(source);
    pack.holdInRegister();
    return pack;
  }

  EPIC_INLINE void store(T* target) const {
    if constexpr (Lanes == 1) {
      *target = value;
    } else {
      using Unaligned [[gnu::aligned(sizeof(T)), gnu::may_alias]] = Vector;
      *reinterpret_cast<Unaligned*>(target) = value;
    }
  }

  EPIC_INLINE Pack times(const T& factor) const { return {value * factor}; }
  EPIC_INLINE Pack times(const Pack& factors) const { return {value * factors.value}; }
  EPIC_INLINE void add(const Pack& other) { value += other.value; }
  EPIC_INLINE void addProduct(const Pack& a, const T& b) { value += a.value * b; }
  EPIC_INLINE void addProduct(const Pack& a, const Pack& b) { value += a.value * b.value; }

  /// += conj(a) · b
  EPIC_INLINE void addInnerProduct(const Pack& a, const Pack& b) {
    if constexpr (Lanes == 1) {
      value += conjugateOf(a.value) * b.value;
    } else {
      value += a.value * b.value;
    }
  }

  EPIC_INLINE T sum() const {
    if constexpr (Lanes == 1) {
      return value;
    } else {
      return foldedHalves(std::make_integer_sequence<int, Lanes / 2>()).sum();
    }
  }

  /// With each value repeated `Times` times, a pack's worth of them fill as many packs. This is number
  /// `Part`.
  template <int Times, int Part>
  EPIC_INLINE static Pack loadRepeated(const T* source) {
    if constexpr (Lanes == 1 || Times == 1) {
      return load(source);
    } else {
      return repeatedLanes<Times, Part>(source, std::make_integer_sequence<int, Lanes>());
    }
  }

 private:
  // By lanes, since a pack whose address is taken does not stay in a register.
  template <int... Lane>
  EPIC_INLINE auto foldedHalves(std::integer_sequence<int, Lane...> /*lanes*/) const {
    using Half = Pack<T, Lanes / 2>;
    return Half{typename Half::Vector{value[Lane]...} + typename Half::Vector{value[Lanes / 2 + Lane]...}};
  }

  // Shuffles between the 16-byte parts of a register are slow. So each part gets all the values that are
  // needed.
  template <int Times, int Part, int... Lane>
  EPIC_INLINE static Pack repeatedLanes(const T* source, std::integer_sequence<int, Lane...> /*lanes*/) {
    constexpr int inPart = 16 / sizeof(T);
    if constexpr (Lanes / Times > inPart) {
      return load(source).template picked<((Part * Lanes + Lane) / Times)...>();
    } else {
      const auto run = Pack<T, inPart>::load(source + Part * Lanes / Times / inPart * inPart);
      Pack copies{Vector{run.value[Lane % inPart]...}};
      copies.holdInRegister();
      return copies.template picked<((Part * Lanes + Lane) / Times % inPart + Lane / inPart * inPart)...>();
    }
  }

  /// Hides from GCC where the value came from, so that it neither loads it again nor merges shuffles.
  EPIC_INLINE void holdInRegister() {
#if defined(EPIC_X86_DISPATCH) && !defined(__clang__)
    if constexpr (Lanes > 1 && sizeof(Vector) >= 2 * sizeof(double)) asm("" : "+v"(value));
#endif
  }

  template <int... Lane>
  EPIC_INLINE Pack picked() const {
#ifdef __clang__
    return {__builtin_shufflevector(value, value, Lane...)};
#elif defined(EPIC_VECTOR_TYPES)
    using Index = std::conditional_t<sizeof(T) == sizeof(std::int32_t), std::int32_t, std::int64_t>;
    using Indices = typename VectorOf<Index, Lanes>::type;
    return {__builtin_shuffle(value, Indices{Lane...})};
#else
    return *this;
#endif
  }
};

template <class T, int Bytes>
using WidePack = Pack<T, lanesOf<T, Bytes>>;

/// Starts to fetch `count` values into the second-level cache. They need not exist.
template <class T>
EPIC_INLINE void prefetch([[maybe_unused]] const T* data, [[maybe_unused]] int count) {
#ifdef EPIC_VECTOR_TYPES
  constexpr int perLine = cacheLineBytes / sizeof(T);
  EPIC_UNROLL
  for (int i = 0; i < count; i += perLine) __builtin_prefetch(data + i, 0, 2);
#endif
}

/// The same for one cache line that is read once, and so should not displace others.
template <class T>
EPIC_INLINE void prefetchOnce([[maybe_unused]] const T* data) {
#ifdef EPIC_VECTOR_TYPES
  __builtin_prefetch(data, 0, 0);
#endif
}

#ifdef EPIC_X86_DISPATCH
template <class Kernel>
__attribute__((target("avx2,fma"))) void runWithAvx2(const Kernel& kernel, RowChunk chunk) {
  kernel.template run<32>(chunk);
}

template <class Kernel>
__attribute__((target("avx2,fma,avx512f,avx512vl,avx512dq"))) void runWithAvx512(const Kernel& kernel,
                                                                                 RowChunk chunk) {
  kernel.template run<64>(chunk);
}
#endif

/// Calls kernel.run<bytes of a vector>(chunk) for each thread's chunk of the rows.
template <class Scalar, class Kernel>
void forEachChunk(const char* label, [[maybe_unused]] KernelVariant variant, int rows, const Kernel& kernel) {
  forEachPaddedChunk(label, rows, [&](RowChunk chunk) {
#ifdef EPIC_X86_DISPATCH
    if constexpr (std::is_floating_point_v<Scalar>) {
      if (variant == KernelVariant::Avx512) return runWithAvx512(kernel, chunk);
      if (variant == KernelVariant::Avx2) return runWithAvx2(kernel, chunk);
    }
#endif
    kernel.template run<16>(chunk);
  });
}

}  // namespace epic::detail::EPIC_NODE
