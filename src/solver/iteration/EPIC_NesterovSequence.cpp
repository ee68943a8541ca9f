#include "EPIC_NesterovSequence.hpp"

#include <algorithm>

#include "EPIC_Method.hpp"

namespace epic::detail {
namespace {

constexpr std::size_t witnessesKept = 1000;

// Δ = φ(y) − φ(y₊) = Σᵢ (θᵢ − θ₊) |cᵢ|² over the other Ritz pairs. The plain difference of two Ritz values
// vanishes in rounding long before the residual does.
template <class Scalar>
std::vector<Real<Scalar>> decreases(const SearchSpace<Scalar>& space, const std::vector<int>& pairs,
                                    const Matrix<Scalar>& before) {
  const RitzPairs<Scalar>& ritz = space.ritz();
  const Matrix<Scalar> components = space.ritzComponents(before);
  std::vector<Real<Scalar>> result(pairs.size());
  for (int i = 0; i < components.rows(); ++i) {
    if (std::find(pairs.begin(), pairs.end(), i) != pairs.end()) continue;
    for (int j = 0; j < components.cols(); ++j) {
      const Real<Scalar> excess = i < ritz.finite() ? ritz.values[i] - ritz.values[pairs[j]] : 1;
      result[j] += std::abs(excess) * std::norm(components(i, j));
    }
  }
  return result;
}

template <class Scalar>
bool overlapsEnough(const Matrix<Scalar>& overlap) {
  return Lapack<Scalar>::eigenpairs(adjointTimes(overlap, overlap)).values.front() >=
         leastOverlap * leastOverlap;
}

}  // namespace

template <class Scalar>
void NesterovSequence<Scalar>::anchorAt(const std::vector<int>& pairs, const Matrix<Scalar>& vectors) {
  pairs_ = pairs;
  anchor_ = vectors;
  point_ = vectors;
  slopes_ = {};
  witnesses_.assign(pairs.size(), {});
}

// Strong convexity gives μ ≤ ‖gⱼ‖² / 2(φⱼ − φ) for every earlier step j.
template <class Scalar>
Real<Scalar> NesterovSequence<Scalar>::strongConvexity(int column, Number gradientSquared, Number decrease) {
  if (strongConvexity_) return static_cast<Number>(*strongConvexity_);
  std::deque<Witness>& witnesses = witnesses_[column];
  if (witnesses.size() == witnessesKept) witnesses.pop_front();
  witnesses.push_back({gradientSquared, 0});
  Number bound = std::numeric_limits<Number>::infinity();
  for (Witness& witness : witnesses) {
    witness.decrease += decrease;
    bound = std::min(bound, witness.gradientSquared / (2 * witness.decrease));
  }
  return bound;
}

template <class Scalar>
void NesterovSequence<Scalar>::advance(const SearchSpace<Scalar>& space, const Departure& departure) {
  const Pencil<Scalar>& pencil = space.pencil();
  const int count = static_cast<int>(departure.pairs.size());
  const Matrix<Scalar> x = departure.vectors.resized(space.dimension(), count);
  if (departure.pairs != pairs_) anchorAt(departure.pairs, x);
  anchor_ = anchor_.resized(x.rows(), count);
  const Matrix<Scalar> massAnchor = pencil.m * anchor_;

  // The chart maps X to Y = X O⁻¹, with O = QᴴMX. Work in the frame of X, where each column has its own τ.
  const Matrix<Scalar> overlap = adjointTimes(massAnchor, x);
  const Matrix<Scalar> tangent =
      departure.directions - anchor_ * adjointTimes(massAnchor, departure.directions);
  const Matrix<Scalar> residuals = pencil.a * x - scaledColumns(pencil.m * x, departure.values);
  const std::vector<Number> decrease = decreases(space, departure.pairs, x);
  lastDecrease_ = decrease.front();
  Matrix<Scalar> s = point_.resized(x.rows(), count) * overlap;
  for (int j = 0; j < count; ++j) {
    // g = 2βr and w = P⁻¹g. Taking the sign from ⟨r, Tr⟩ makes a negative definite T as good as its opposite.
    const Number betaSquared = std::norm(columnNorm(overlap, j));
    const Number slope = std::real(columnDot(residuals, j, departure.directions, j));
    ++slopes_[slope > 0 ? 1 : 0];
    const Number gradientSquared = 4 * betaSquared * std::abs(slope);
    if (!(gradientSquared > 0 && decrease[j] > 0)) continue;
    const Number mu = strongConvexity(j, gradientSquared, decrease[j]);
    const Number tau = std::min(Number(1), std::sqrt(2 * mu * decrease[j] / gradientSquared));
    const Number length = std::copysign(2 * betaSquared, slope) * sense(space.wanted(), departure.values[j]);
    // s₊ = (1 − τ)s + τy − (τ/μ)w
    s.setBlock(0, j,
               Scalar(1 - tau) * s.columns(j, 1) + Scalar(tau) * x.columns(j, 1) -
                   Scalar(tau / mu * length) * tangent.columns(j, 1));
  }

  const Matrix<Scalar> arrival = space.ritz().vectors.columns(departure.pairs);
  const auto toChart = Lapack<Scalar>::inverse(adjointTimes(massAnchor, s));
  if (toChart && overlapsEnough(adjointTimes(massAnchor, arrival))) {
    point_ = s * *toChart;
  } else {
    anchorAt(departure.pairs, arrival);
  }
}

template <class Scalar>
void NesterovSequence<Scalar>::mapCoordinates(const Matrix<Scalar>& map) {
  anchor_ = map * anchor_;
  point_ = map * point_;
}

EPIC_INSTANTIATE_CLASS(NesterovSequence);

}  // namespace epic::detail
