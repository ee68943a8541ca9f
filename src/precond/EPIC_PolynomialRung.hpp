// T as a Chebyshev polynomial in M⁻¹A, for a diagonal M. It follows the Ritz values, which costs nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "../kernels/EPIC_BlockCycle.hpp"
#include "EPIC_PreconditionerControl.hpp"
#include "EPIC_WorkingPencil.hpp"

namespace epic::detail {

class PolynomialRung {
 public:
  PolynomialRung(const WorkingPencil<double>& pencil, const PencilTraits& traits) {
    const Tpetra::CrsMatrix<double>& a = *pencil.stiffness();
    std::vector<double> factors(localRows(a), 1);
    if (pencil.mass()) factors = diagonalOfColumns(*pencil.mass(), a);
    factors.resize(localRows(a));
    for (double& factor : factors) factor = 1 / std::sqrt(factor);
    polynomial_ = makeBlockPolynomial(a, factors);
    const SpectrumEstimate seen = polynomial_->spectrum(lanczosSteps);
    lowest_ = seen.lowest;
    highest_ = std::min(traits.highestBound, seen.highest + safety * (seen.highest - seen.lowest));
    aim(lowest_, lowest_);
  }

  void solve(const Tpetra::MultiVector<double>& b, Tpetra::MultiVector<double>& x) const {
    polynomial_->apply(b, x);
  }

  void follow(const IterationProgress& progress) {
    const std::vector<double>& values = progress.ritzValues;
    const int last = static_cast<int>(values.size()) - 1;
    lowest_ = std::min(lowest_, values.front());
    aim(values[std::min(progress.settled, last)], values[last]);
  }

 private:
  /// Enough to find the top of the spectrum to within the safety, a share of its width.
  static constexpr int lanczosSteps = 12;
  static constexpr double safety = 0.04;

  static double knob(const char* n, double d) {
    const char* t = std::getenv(n);
    return t ? std::atof(t) : d;
  }

  void aim(double wanted, double unwanted) {
    const int degree = knob("DEG", 8);
    const double width = highest_ - lowest_;
    const double shift = std::min(wanted, lowest_ + knob("CAP", 0.1) * width);
    const double resolved = knob("RES", 1) * width / ((degree + 1) * (degree + 1));
    const double low = std::max(resolved, std::min(knob("UNW", 0) * (unwanted - shift), 0.1 * width));
    polynomial_->configure(degree, shift, low, highest_ - shift);
  }

  Teuchos::RCP<BlockPolynomial> polynomial_;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace epic::detail
