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

#include "EPIC_Factor.hpp"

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
    const std::size_t rows = ranks.ownRows();
    for (int j = 0; j < blocks.columns; ++j) {
      const double* column = blocks.b + j * blocks.strideOfB;
      double largest = std::numeric_limits<double>::min();
#pragma omp simd reduction(max : largest)
      for (std::size_t i = 0; i < rows; ++i) {
        const double size = std::abs(column[i] * blocks.scale[i]);
        largest = size > largest ? size : largest;
      }
      if (std::isnormal(largest)) units[j] = std::ldexp(1.0, std::ilogb(largest));
    }
    ranks.maxOfEach(units);
  }
  return units;
}

}  // namespace epic::detail
