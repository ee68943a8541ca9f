#include "EPIC_PolynomialInverse.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include "EPIC_Chebyshev.hpp"
#include "kernels/sparse/EPIC_SparseOperator.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

// The power of two at the largest entry of S A S on any rank.
double unitOf(const SparseRows<double>& a, const HaloPlan& plan, const std::vector<double>& factors) {
  const double local = greatestOver(a.rows(), 0.0, [&](std::ptrdiff_t row) {
    double inRow = 0;
    for (std::size_t k = a.starts[row]; k < a.starts[row + 1]; ++k) {
      inRow = std::max(inRow, std::abs(a.values[k] * factors[a.place(k)]));
    }
    return inRow * std::abs(factors[row]);
  });
  double largest = 0;
  Teuchos::reduceAll(*plan.comm, Teuchos::REDUCE_MAX, 1, &local, &largest);
  return std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

}  // namespace

PolynomialInverse::PolynomialInverse(const SparseRows<double>& a, const HaloPlan& plan,
                                     const std::vector<double>& rowFactors) {
  const std::vector<double> factors = withGhosts(rowFactors, plan);
  unit_ = unitOf(a, plan, factors);
  std::vector<double> factorsPerUnit = rowFactors;
  for (double& factor : factorsPerUnit) factor /= unit_;
  const RowOrder order = orderForKernels(a);
  matrix_ = SlicedMatrix<float>(a, {factorsPerUnit.data(), &order}, {factors.data(), &order});
  plan_ = reordered(plan, order);
  halo_ = Halo<float>(plan_);
  input_ = PackedInput(rowFactors, order);
  vectors_ = PackedVectors(a.rows(), halo_.ghostRows());
}

// With B = (S A S − shift) / centre, whose interval is 1 ± radius: x₁ = b, and then
// x₊ = ω (x + b − B x) + (1 − ω) x₋, where ω₊ = 1 / (1 − ω radius² / 4) starts from ω = 2.
void PolynomialInverse::configure(int degree, double shift, double lowest, double highest) {
  if (degree < 0 || degree > maxDegree || !std::isfinite(shift) || !std::isfinite(highest) ||
      !(0 < lowest && lowest <= highest)) {
    std::ostringstream text;
    text << "The block polynomial has the degree " << degree << ", the shift " << shift
         << " and the interval [" << lowest << ", " << highest << "]. The degree must be from 0 to "
         << maxDegree << ", the shift finite, and the interval finite and above 0.";
    throw std::invalid_argument(text.str());
  }
  centre_ = lowest / 2 + highest / 2;
  const double radius = (highest - lowest) / 2 / centre_;
  steps_.clear();
  double weight = 2;
  for (int k = 0; k < degree; ++k) {
    weight = 1 / (1 - weight * radius * radius / 4);
    steps_.push_back({static_cast<float>(-weight * (unit_ / centre_)),
                      static_cast<float>(weight * (1 + shift / centre_)), static_cast<float>(1 - weight),
                      static_cast<float>(weight)});
  }
}

SpectrumEstimate PolynomialInverse::spectrum(int steps) const {
  const SpectrumEstimate estimate = estimateSpectrum(matrix_, plan_, steps);
  return {unit_ * estimate.lowest, unit_ * estimate.highest};
}

void PolynomialInverse::apply(ColumnRange<const double> x, ColumnRange<double> y, double alpha, double beta) {
  for (int first = 0; first < x.count; first += maxPackedWidth) {
    const int count = std::min(maxPackedWidth, x.count - first);
    const int width = packedWidth(count);
    Unpacking output{y.part(first, count),
                     input_.pack(*plan_.comm, kernels_, x.part(first, count), vectors_.b), beta};
    for (double& factor : output.scaling.columns) factor *= alpha / centre_;
    if (steps_.empty()) kernels_.unpack(width, vectors_.b, output);

    float* previous = nullptr;
    float* current = vectors_.b;
    for (const Step& step : steps_) {
      const Sweep sweep{matrix_.view(),
                        {step.product, current},
                        {step.current, current},
                        {step.input, vectors_.b},
                        {step.previous, previous}};
      previous = current;
      current = vectors_.spare(sweep.product);
      sweepWithHalo(kernels_, halo_, width, sweep, current, &step == &steps_.back() ? &output : nullptr);
    }
  }
}

}  // namespace epic::detail::EPIC_NODE
