// The end of a reduction on a GPU: each thread has left its part in memory, and they are joined in fixed
// order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "kernels/EPIC_GpuThreads.hpp"

namespace epic::detail::EPIC_NODE {

/// How many threads share the rows for each of so many `tasks`. Together they fill `share` of the GPU, unless
/// that would leave each too few rows to be worth a part.
inline int partCount(int rows, int tasks, double share) {
  constexpr int leastRows = 16;
  const int threads =
      std::min(rows / leastRows, static_cast<int>(share * ExecutionSpace().concurrency()) / tasks);
  return std::max(threads / warpThreads, 1) * warpThreads;
}

struct Add {
  template <class Scalar>
  KOKKOS_FORCEINLINE_FUNCTION static Scalar of(const Scalar& a, const Scalar& b) {
    return a + b;
  }
};

struct Greater {
  KOKKOS_FORCEINLINE_FUNCTION static double of(double a, double b) { return b > a ? b : a; }
};

/// Joins the parts to the first `kept` of them, as the parts lie one after the other.
template <class Scalar, class Join>
struct JoinParts {
  Scalar* values;
  std::ptrdiff_t all;
  std::ptrdiff_t kept;

  KOKKOS_FUNCTION void operator()(int entry, int /*unused*/) const {
    Scalar joined = values[entry];
    EPIC_GPU_UNROLL_4
    for (std::ptrdiff_t at = entry + kept; at < all; at += kept) joined = Join::of(joined, values[at]);
    values[entry] = joined;
  }
};

/// Each part has `size` values. This is where the host waits for the GPU.
template <class Join, class Scalar>
std::vector<Scalar> joinedParts(Scalar* parts, int count, std::ptrdiff_t size) {
  constexpr int partsPerThread = 32;
  while (count > 1) {
    const int kept = (count + partsPerThread - 1) / partsPerThread;
    launchGrid("EPIC::joinParts", kept * size, 1, JoinParts<Scalar, Join>{parts, count * size, kept * size});
    count = kept;
  }
  std::vector<Scalar> joined(size);
  copyToHost(parts, size, joined.data());
  return joined;
}

}  // namespace epic::detail::EPIC_NODE
