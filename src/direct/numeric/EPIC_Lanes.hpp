// Vector instructions for the direct solver's loops, chosen at run time. It reads nothing of Kokkos, so that
// a build for a GPU can leave the files that use it to the host's compiler.
#pragma once

#if defined(__x86_64__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define EPIC_LANES_OF_X86
#endif
#define EPIC_LANES_INLINE __attribute__((always_inline)) inline
#ifdef __CUDACC__
#define EPIC_LANES_UNROLL
#else
#define EPIC_LANES_UNROLL _Pragma("GCC unroll 16")
#endif

namespace epic::detail {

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

/// The bytes in this processor's widest register.
inline int widestRegister() {
#ifdef EPIC_LANES_OF_X86
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 16;
  return __builtin_cpu_supports("avx512f") ? 64 : 32;
#else
  return 16;
#endif
}

#ifdef EPIC_LANES_OF_X86
template <class Loop>
__attribute__((target("avx2,fma"))) void runOnAvx2(const Loop& loop) {
  loop.template run<32>();
}

template <class Loop>
__attribute__((target("avx2,fma,avx512f"))) void runOnAvx512(const Loop& loop) {
  loop.template run<64>();
}
#endif

/// Calls loop.run<bytes>() for the widest registers of at most `MostBytes`. It must be inlined.
template <int MostBytes = 64, class Loop>
void runOnLanes(const Loop& loop) {
#ifdef EPIC_LANES_OF_X86
  const int bytes = widestRegister();
  if constexpr (MostBytes == 64) {
    if (bytes == 64) return runOnAvx512(loop);
  }
  if (bytes >= 32) return runOnAvx2(loop);
#endif
  loop.template run<16>();
}

}  // namespace epic::detail
