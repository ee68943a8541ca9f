// Chebyshev smoothing as a few steps x += ω (b − Ax), which need no vector but x and b.
#pragma once

#include <vector>

#include "EPIC_SpectrumEstimate.hpp"
#include "kernels/sparse/EPIC_Halo.hpp"
#include "kernels/sparse/EPIC_SlicedMatrix.hpp"

namespace epic::detail::EPIC_NODE {

/// The ω whose steps damp [lowest, highest] best: the inverses of the polynomial's roots.
std::vector<float> chebyshevSteps(int degree, double lowest, double highest);

/// The extreme Ritz values after so many Lanczos steps, for a matrix whose largest entry is near 1.
/// Collective.
SpectrumEstimate estimateSpectrum(const SlicedMatrix<float>& matrix, const HaloPlan& plan, int steps);

}  // namespace epic::detail::EPIC_NODE
