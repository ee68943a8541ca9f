// Keeps numbers inside the range of single precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <vector>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "direct/EPIC_Factor.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {

/// While it lives, this thread takes subnormal numbers as zero. A factor's entries decay into that range,
/// where many processors are a hundred times slower.
class FlushSubnormals {
 public:
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
#ifdef __SSE2__
  FlushSubnormals() {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  }
  ~FlushSubnormals() {
    _mm_setcsr(saved_);
  }

 private:
  unsigned saved_ = _mm_getcsr();
#else
  FlushSubnormals() {}
  ~FlushSubnormals() {}
#endif
};

/// For each column of DB, a power of two to divide it by before it is rounded to T.
template <class T>
std::vector<double> columnUnits(const Ranks& ranks, const SolveBlocks& blocks) {
  std::vector<double> units(blocks.columns, 1);
  if constexpr (std::is_same_v<T, float>) {
    for (int j = 0; j < blocks.columns; ++j) {
      const double* column = blocks.b + j * blocks.strideOfB;
      const std::vector<double> ofRanges = mapRanges(ranks.ownRows(), [&](IndexRange range) {
        double peak = std::numeric_limits<double>::min();
#pragma omp simd reduction(max : peak)
        for (std::ptrdiff_t i = range.first; i < range.last; ++i) {
          const double size = std::abs(column[i] * blocks.scale[i]);
          peak = size > peak ? size : peak;
        }
        return peak;
      });
      const double largest = *std::max_element(ofRanges.begin(), ofRanges.end());
      if (std::isnormal(largest)) units[j] = std::ldexp(1.0, std::ilogb(largest));
    }
    ranks.maxOfEach(units);
  }
  return units;
}

}  // namespace epic::detail
