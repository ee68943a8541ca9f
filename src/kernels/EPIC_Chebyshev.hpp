// Chebyshev smoothing as a few steps x += ω (b − Ax), which need no vector but x and b.
#pragma once

#include <vector>

#include "EPIC_Halo.hpp"
#include "EPIC_SlicedMatrix.hpp"

namespace epic::detail {

/// The ω whose steps damp [lowest, highest] best: the inverses of the polynomial's roots.
std::vector<float> chebyshevSteps(int degree, double lowest, double highest);

struct SpectrumEstimate {
  double lowest = 0;
  double highest = 0;
};

/// The extreme Ritz values after a few Lanczos steps, which lie inside the spectrum. Collective.
/// Both are NaN where the matrix is not finite, and zero where it is empty.
SpectrumEstimate estimateSpectrum(const SlicedMatrix<float>& matrix, const HaloPlan& plan);

}  // namespace epic::detail
