// T as a Chebyshev polynomial in M⁻¹A, for a diagonal M. It follows the Ritz values, which costs nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "EPIC_PreconditionerControl.hpp"
#include "kernels/cycle/EPIC_BlockCycle.hpp"
#include "precond/matrix/EPIC_RealImage.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
class PolynomialBuilder {
 public:
  PolynomialBuilder(const WorkingPencil<Scalar>& pencil, const PencilTraits& traits, int degree)
      : degree_(degree) {
    const RealImage<Scalar> image(pencil.stiffness());
    std::vector<double> factors(localRows(*image.matrix()), 1);
    if (pencil.mass()) {
      const std::vector<double> masses = diagonalOfColumns(*pencil.mass(), *pencil.stiffness());
      for (std::size_t i = 0; i < factors.size(); ++i) factors[i] = 1 / std::sqrt(masses[i / image.parts]);
    }
    polynomial_ = makeBlockPolynomial(*image.matrix(), factors);
    solve_ =
        image.around([polynomial = polynomial_](const Vectors& b, Vectors& x) { polynomial->apply(b, x); });
    const SpectrumEstimate seen = polynomial_->spectrum(lanczosSteps);
    lowest_ = seen.lowest;
    highest_ = std::min(traits.highestBound, seen.highest + safety * (seen.highest - seen.lowest));
    aimAt(lowest_);
  }

  const BlockSolve<Scalar>& solve() const { return solve_; }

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
  BlockSolve<Scalar> solve_;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace epic::detail::EPIC_NODE
