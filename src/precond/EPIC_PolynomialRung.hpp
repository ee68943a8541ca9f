// T as a Chebyshev polynomial in M⁻¹A, for a diagonal M. It follows the Ritz values, which costs nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "../kernels/EPIC_BlockCycle.hpp"
#include "EPIC_PreconditionerControl.hpp"
#include "EPIC_WorkingPencil.hpp"

namespace epic::detail::EPIC_NODE {

class PolynomialRung {
 public:
  PolynomialRung(const WorkingPencil<double>& pencil, const PencilTraits& traits, int degree)
      : degree_(degree) {
    const tpetra::CrsMatrix<double>& a = *pencil.stiffness();
    std::vector<double> factors(localRows(a), 1);
    if (pencil.mass()) factors = diagonalOfColumns(*pencil.mass(), a);
    factors.resize(localRows(a));
    for (double& factor : factors) factor = 1 / std::sqrt(factor);
    polynomial_ = makeBlockPolynomial(a, factors);
    const SpectrumEstimate seen = polynomial_->spectrum(lanczosSteps);
    lowest_ = seen.lowest;
    highest_ = std::min(traits.highestBound, seen.highest + safety * (seen.highest - seen.lowest));
    aimAt(lowest_);
  }

  void solve(const tpetra::MultiVector<double>& b, tpetra::MultiVector<double>& x) const {
    polynomial_->apply(b, x);
  }

  void follow(const IterationProgress& progress) {
    const std::vector<double>& values = progress.ritzValues;
    lowest_ = std::min(lowest_, values.front());
    aimAt(values[std::min<std::size_t>(progress.settled, values.size() - 1)]);
  }

 private:
  /// Enough to find the top of the spectrum to within the safety, a share of its width.
  static constexpr int lanczosSteps = 12;
  static constexpr double safety = 0.04;
  /// In width / (degree + 1)², the least that the polynomial resolves. It damps from the first distance above
  /// the shift on. The shift stays within the second of the least value, which it then magnifies 10⁴ times,
  /// so that single precision keeps three digits of the others.
  static constexpr double dampedFrom = 2.5;
  static constexpr double farthestShift = 25;

  void aimAt(double wanted) {
    const double width = highest_ - lowest_;
    const double resolved = width / ((degree_ + 1) * (degree_ + 1));
    const double shift = std::min(wanted, lowest_ + farthestShift * resolved);
    if (width > 0) polynomial_->configure(degree_, shift, dampedFrom * resolved, highest_ - shift);
  }

  int degree_;
  Teuchos::RCP<BlockPolynomial> polynomial_;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace epic::detail::EPIC_NODE
