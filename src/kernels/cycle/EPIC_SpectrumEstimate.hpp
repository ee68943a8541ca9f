// The ends of a spectrum, as a few Lanczos steps show them.
#pragma once

namespace epic::detail {

/// Ritz values, which lie inside the spectrum. Both are NaN where the matrix is not finite, and zero where it
/// is empty.
struct SpectrumEstimate {
  double lowest = 0;
  double highest = 0;
};

}  // namespace epic::detail
