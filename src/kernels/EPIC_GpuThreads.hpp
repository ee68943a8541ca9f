// How the GPU shape of a kernel is launched. Its threads share nothing, so it runs on a host as it stands.
#pragma once

#include <cstddef>

#include "EPIC_KernelPlatform.hpp"

// An array stays in registers only if every loop over it is unrolled. A loop over memory is unrolled in part,
// so that a thread waits for several loads at once.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define EPIC_GPU_UNROLL _Pragma("unroll")
#define EPIC_GPU_UNROLL_4 _Pragma("unroll 4")
#else
#define EPIC_GPU_UNROLL
#define EPIC_GPU_UNROLL_4
#endif

namespace epic::detail::EPIC_NODE {

inline constexpr int warpThreads = 32;
inline constexpr int blockThreads = 256;

/// Adjacent values, which a thread loads up to 16 bytes at a time.
template <class Scalar, int Width>
struct alignas(Width * sizeof(Scalar) < 16 ? Width * sizeof(Scalar) : 16) RowValues {
  Scalar at[Width];

  KOKKOS_FORCEINLINE_FUNCTION void addProduct(const Scalar& factor, const RowValues other) {
    EPIC_GPU_UNROLL
    for (int j = 0; j < Width; ++j) at[j] += factor * other.at[j];
  }
};

/// Runs kernel(i, j) for all i < across and j < down, in blocks of threads that have `depth` values of j.
/// Neighbouring threads have neighbouring i. A range policy would leave the blocks to Kokkos, whose older
/// versions take the smallest.
template <class Kernel>
void launchGrid(const char* label, std::ptrdiff_t across, int down, int depth, const Kernel& kernel) {
  using Policy =
      Kokkos::MDRangePolicy<ExecutionSpace, Kokkos::Rank<2, Kokkos::Iterate::Left, Kokkos::Iterate::Left>,
                            Kokkos::IndexType<int>, Kokkos::LaunchBounds<blockThreads>>;
  if (across == 0 || down == 0) return;
  const int width = blockThreads / warpThreads / depth * warpThreads;
  Kokkos::parallel_for(label, Policy({0, 0}, {static_cast<int>(across), down}, {width, depth}), kernel);
}

/// The same with one j in each block.
template <class Kernel>
void launchGrid(const char* label, std::ptrdiff_t across, int down, const Kernel& kernel) {
  launchGrid(label, across, down, 1, kernel);
}

}  // namespace epic::detail::EPIC_NODE
