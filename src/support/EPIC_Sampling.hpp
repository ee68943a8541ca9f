// Which rows to look at, where a few must stand for all.
#pragma once

#include <cmath>

namespace epic::detail {

/// The i-th of a sequence that spreads evenly over [0, size) and keeps in step with no grid.
template <class Index>
Index sampled(int i, Index size) {
  const double goldenSection = 0.6180339887498949;
  return static_cast<Index>(std::fmod((i + 1) * goldenSection, 1.0) * static_cast<double>(size));
}

}  // namespace epic::detail
