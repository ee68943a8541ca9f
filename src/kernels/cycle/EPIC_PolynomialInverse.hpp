// The block polynomial without Tpetra: the Chebyshev iteration on packed vectors.
#pragma once

#include <vector>

#include "EPIC_PackedVectors.hpp"
#include "EPIC_SpectrumEstimate.hpp"

namespace epic::detail::EPIC_NODE {

/// S p(S A S − shift) S with p(λ) ≈ 1/λ, as BlockPolynomial describes it. Every call but configure() is
/// collective.
class PolynomialInverse {
 public:
  static constexpr int maxDegree = 64;

  PolynomialInverse(const SparseRows<double>& a, const HaloPlan& plan, const std::vector<double>& rowFactors);

  void configure(int degree, double shift, double lowest, double highest);
  SpectrumEstimate spectrum(int steps) const;

  /// y = alpha · polynomial(x) + beta · y. They may be the same columns, and need not be padded.
  void apply(ColumnRange<const double> x, ColumnRange<double> y, double alpha, double beta);

 private:
  /// The next iterate is product · matrix_ x + current · x + previous · x₋ + input · b.
  struct Step {
    float product;
    float current;
    float previous;
    float input;
  };

  HaloPlan plan_;
  /// S A S = unit_ · matrix_, for a power of two that leaves the largest entry near 1.
  SlicedMatrix<float> matrix_;
  double unit_ = 1;
  Halo<float> halo_;
  PackedInput input_;
  PackedVectors vectors_;
  CycleKernels kernels_;

  std::vector<Step> steps_;
  /// Of the interval. The iterates are held times this, which keeps them near the size of the input.
  double centre_ = 1;
};

}  // namespace epic::detail::EPIC_NODE
