#include "EPIC_RayleighRitz.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "EPIC_JacobiPolish.hpp"

namespace epic::detail {
namespace {

constexpr int maximumShifts = 60;

// One attempt, at one σ.
template <class Scalar>
class ShiftedPencil {
 public:
  using Number = Real<Scalar>;

  ShiftedPencil(const Pencil<Scalar>& pencil, const RitzRequest<Number>& request, Shift<Number> shift)
      : pencil_(pencil), request_(request), shift_(shift), scales_(pencil.order()) {
    for (int k = 0; k < pencil.order(); ++k) {
      const Number stiffness = std::max(request.stiffness[k], std::abs(pencil.a(k, k)));
      scales_[k] = 1 / std::sqrt(shift.sizeOf(stiffness, request.mass[k]));
    }
    energy_ = scaledRows(scales_, scaledColumns(pencil.shifted(shift.sigma), scales_));
  }

  /// Nothing if σ is too high.
  std::optional<RitzResult<Scalar>> solve() const {
    const auto factor = Lapack<Scalar>::inverseCholesky(energy_);
    if (factor && newColumnsAreIndependent(*factor)) return extract(scaledRows(scales_, *factor));
    return orthogonalizingCombinations();
  }

 private:
  /// A share of a mass or an energy that rounding cannot explain.
  Number clearly() const { return std::max(std::cbrt(epsilon<Scalar>), request_.rounding); }

  // Rounding in H and G reaches the Ritz pairs multiplied by this squared norm.
  bool newColumnsAreIndependent(const Matrix<Scalar>& inverseFactor) const {
    const Number limit =
        std::min(std::pow(epsilon<Scalar>, Number(-0.11)), std::max(Number(2), 1 / std::sqrt(clearly())));
    for (int k = request_.firstNew; k < pencil_.order(); ++k) {
      if (columnNorm(inverseFactor, k) > limit) return false;
    }
    return true;
  }

  // [−B₁₁⁻¹B₁₂; I] U, where U diagonalises the Schur complement of the old columns.
  std::optional<RitzResult<Scalar>> orthogonalizingCombinations() const {
    const int old = request_.firstNew;
    const int added = pencil_.order() - old;
    const auto factor = Lapack<Scalar>::inverseCholesky(energy_.resized(old, old));
    if (!factor) return std::nullopt;
    const Matrix<Scalar> coupling = adjointTimes(*factor, energy_.block(0, old, old, added));
    const auto schur =
        Lapack<Scalar>::eigenpairs(energy_.block(old, old, added, added) - adjointTimes(coupling, coupling));
    if (!(schur.values.front() > -clearly())) return std::nullopt;
    const Matrix<Scalar> oldPart = Scalar(-1) * (*factor * (coupling * schur.vectors));
    return RitzResult<Scalar>{Extraction::Dependent,
                              {{}, scaledRows(scales_, stacked(oldPart, schur.vectors)), shift_}};
  }

  RitzResult<Scalar> extract(const Matrix<Scalar>& unitEnergyBasis) const {
    const auto inverted = Lapack<Scalar>::eigenpairs(sandwich(unitEnergyBasis, pencil_.m, unitEnergyBasis));
    if (std::isnan(inverted.values.front())) return {};
    const Matrix<Scalar> y = unitEnergyBasis * inverted.vectors;
    const Matrix<Scalar> hy = pencil_.a * y;
    const Matrix<Scalar> gy = pencil_.m * y;

    // θ is the Rayleigh quotient, which is more accurate than σ + 1/ν.
    std::vector<Number> values(y.cols());
    std::vector<Number> scales(y.cols(), 1);
    std::vector<int> finite;
    std::vector<int> massless;
    for (int j = 0; j < y.cols(); ++j) {
      const Number mass = std::real(columnDot(y, j, gy, j));
      const Number uncancelled = uncancelledMass(y, j);
      const Number relativeToLowest = mass * shift_.distance;
      if (mass < -clearly() * uncancelled && relativeToLowest < -clearly()) return {};
      if (mass > 30 * epsilon<Scalar> * uncancelled &&
          relativeToLowest > std::pow(epsilon<Scalar>, Number(1.5))) {
        values[j] = std::real(columnDot(y, j, hy, j)) / mass;
        scales[j] = 1 / std::sqrt(mass);
        finite.push_back(j);
      } else {
        massless.push_back(j);
      }
    }
    RitzPairs<Scalar> pairs{{}, scaledColumns(y, scales), shift_};
    for (const int j : finite) pairs.values.push_back(values[j]);
    pairs.vectors = sideBySide(pairs.vectors.columns(finite), pairs.vectors.columns(massless));
    return {Extraction::Solved, pairs};
  }

  Number uncancelledMass(const Matrix<Scalar>& y, int j) const {
    Number sum = 0;
    for (int k = 0; k < y.rows(); ++k) sum += std::norm(y(k, j) * std::sqrt(request_.mass[k]));
    return sum;
  }

  const Pencil<Scalar>& pencil_;
  const RitzRequest<Number>& request_;
  Shift<Number> shift_;
  std::vector<Number> scales_;
  Matrix<Scalar> energy_;
};

template <class Scalar>
void sortPairs(RitzPairs<Scalar>& pairs, const Wanted& which) {
  std::vector<int> order(pairs.vectors.cols());
  std::iota(order.begin(), order.end(), 0);
  const auto values = pairs.values;
  std::stable_sort(order.begin(), order.begin() + pairs.finite(),
                   [&](int i, int j) { return rank(which, values[i]) < rank(which, values[j]); });
  for (int j = 0; j < pairs.finite(); ++j) pairs.values[j] = values[order[j]];
  pairs.vectors = pairs.vectors.columns(order);
}

// Nearer, and the wanted values lose accuracy to the least one; farther, and they all lose it to σ.
template <class Number>
Shift<Number> idealShift(const std::vector<Number>& values, int wanted) {
  const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
  const int count = std::min(wanted, static_cast<int>(values.size()));
  const Number spread = *std::max_element(values.begin(), values.begin() + count) - *least;
  // Null modes alone set no scale, so the other values give a lower bound. The greatest is left out of
  // it, as it may belong to a direction whose mass is only rounding.
  const Number typical = std::abs(values[(values.size() - 1) / 2] - *least);
  const Number distance = std::max({spread, std::abs(*least), typical / 1000,
                                    std::pow(epsilon<Number>, Number(0.75)) * (*greatest - *least)});
  const Number positive = distance > 0 ? distance : 1;
  return {*least - positive, positive};
}

template <class Number>
Shift<Number> firstShift(const RitzRequest<Number>& request) {
  Number greatest = 0;
  for (std::size_t k = 0; k < request.mass.size(); ++k) {
    if (request.mass[k] > 0) greatest = std::max(greatest, request.stiffness[k] / request.mass[k]);
  }
  const Number distance = greatest > 0 && std::isfinite(greatest) ? greatest : 1;
  return {-distance, distance};
}

}  // namespace

template <class Scalar>
RitzResult<Scalar> RayleighRitz<Scalar>::solve(const Pencil<Scalar>& pencil,
                                               const RitzRequest<Real<Scalar>>& request) {
  Shift<Real<Scalar>> shift = request.shift.distance > 0 ? request.shift : firstShift(request);
  for (int attempt = 0; attempt < maximumShifts && std::isfinite(shift.sigma); ++attempt) {
    auto result = ShiftedPencil<Scalar>(pencil, request, shift).solve();
    if (!result) {
      shift = {shift.sigma - 7 * shift.distance, 8 * shift.distance};
      continue;
    }
    RitzPairs<Scalar>& pairs = result->pairs;
    if (result->outcome != Extraction::Solved || pairs.finite() == 0) return *result;
    sortPairs(pairs, request.which);
    const Shift<Real<Scalar>> ideal = idealShift(pairs.values, request.wanted);
    const Real<Scalar> actualDistance = ideal.sigma + ideal.distance - shift.sigma;
    if (actualDistance < ideal.distance / 30) {
      shift = ideal;
      continue;
    }
    if (polishSmallPairs(pencil.a, request.wanted, actualDistance, pairs)) sortPairs(pairs, request.which);
    pairs.shift = ideal;
    return *result;
  }
  return {};
}

EPIC_INSTANTIATE_CLASS(RayleighRitz);

}  // namespace epic::detail
