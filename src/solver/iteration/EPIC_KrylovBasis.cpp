#include "EPIC_KrylovBasis.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "solver/EPIC_Agreement.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

/// A vector that still loses half of its square in the third pass of Gram–Schmidt was only rounding.
constexpr int gramSchmidtPasses = 3;
/// Far beyond any growth that is asked for, and its square is finite.
constexpr double fullGrowth = 1e100;

template <class Scalar, class Number>
Matrix<Scalar> withScalars(const Matrix<Number>& real) {
  Matrix<Scalar> result(real.rows(), real.cols());
  std::copy_n(real.data(), real.size(), result.data());
  return result;
}

double squaredNorm(const std::vector<double>& entries) {
  return std::inner_product(entries.begin(), entries.end(), entries.begin(), 0.0);
}

}  // namespace

template <class Scalar>
KrylovBasis<Scalar>::KrylovBasis(Operators<Scalar>& operators, Columns block, Number unit, bool inverts)
    : operators_(operators),
      algebra_(operators.algebra()),
      block_(block),
      unit_(unit),
      inverts_(inverts),
      work_(algebra_, 1, "EPIC::Lanczos") {}

template <class Scalar>
void KrylovBasis<Scalar>::clear(int first) {
  first_ = first;
  projected_ = {};
  coupling_.clear();
  for (Watched& watched : watched_) watched.growth = {1};
}

template <class Scalar>
bool KrylovBasis<Scalar>::takeNext() {
  return orthonormalize(first_ + size()) > 0;
}

template <class Scalar>
void KrylovBasis<Scalar>::multiplyNext() {
  multiply(next(), next());
}

template <class Scalar>
void KrylovBasis<Scalar>::multiply(Columns source, Columns target) {
  if (inverts_) {
    operators_.apply(Operand::M, source, work_.all());
    operators_.apply(Operand::T, work_.all(), target);
  } else {
    operators_.apply(Operand::A, source, work_.all());
    operators_.countDirections(1);
  }
  algebra_.combine(inverts_ ? target : work_.all(), Scalar(1 / unit_) * Matrix<Scalar>::identity(1), target);
}

template <class Scalar>
Columns KrylovBasis<Scalar>::withMass(Columns column) {
  if (!operators_.has(Operand::M)) return column;
  operators_.apply(Operand::M, column, work_.all());
  return work_.all();
}

// Tall traffic: the columns before are read twice, for the inner products and for the combination.
template <class Scalar>
Real<Scalar> KrylovBasis<Scalar>::orthonormalize(int column) {
  const Columns all = block_.head(column + 1);
  const Columns w = block_.part(column, 1);
  Number length = 1;
  for (int pass = 0; pass < gramSchmidtPasses; ++pass) {
    Matrix<Scalar> overlaps = algebra_.innerProducts(all, {withMass(w)});
    if (!isFinite(overlaps)) throw NumericalFailure(StopReason::NotFinite, "A gave a NaN or an infinity.");
    const Number whole = std::real(overlaps(column, 0));
    if (!(whole > std::numeric_limits<Number>::min())) return 0;
    overlaps(column, 0) = 0;
    const Number left = whole - std::norm(columnNorm(overlaps, 0));
    const bool isDone = left > whole / 2;
    const Number divisor = std::sqrt(isDone ? left : whole);
    overlaps(column, 0) = -1;
    algebra_.combine(all, Scalar(-1 / divisor) * overlaps, w);
    length *= divisor;
    if (isDone) return length;
  }
  return 0;
}

template <class Scalar>
bool KrylovBasis<Scalar>::extend() {
  const int order = size();
  const Columns v = next();
  const Columns w = block_.part(v.first - block_.first + 1, 1);

  // w = Av − V b − αv. Just after a restart all of b is needed, and otherwise its last entry.
  multiply(v, w);
  const Number diagonal = std::real(algebra_.innerProducts(w, {withMass(v)})(0, 0));
  const int unused = static_cast<int>(
      std::find_if(coupling_.begin(), coupling_.end(), [](Number entry) { return entry != 0; }) -
      coupling_.begin());
  Matrix<Scalar> known(order - unused + 1, 1);
  std::copy(coupling_.begin() + unused, coupling_.end(), known.data());
  known(order - unused, 0) = diagonal;
  algebra_.subtract(block_.part(first_ + unused, known.rows()), known, w);
  const Number length = orthonormalize(first_ + order + 1);

  projected_ = projected_.resized(order + 1, order + 1);
  for (int k = 0; k < order; ++k) projected_(k, order) = projected_(order, k) = coupling_[k];
  projected_(order, order) = diagonal;
  advanceWatched(diagonal, length);
  coupling_.assign(order + 1, 0);
  coupling_.back() = length;
  if (length > 0) return true;
  operators_.randomize(w);
  return takeNext();
}

template <class Scalar>
void KrylovBasis<Scalar>::advanceWatched(Number diagonal, Number length) {
  for (auto& [value, growth] : watched_) {
    const double known = std::inner_product(coupling_.begin(), coupling_.end(), growth.begin(), 0.0);
    const double grown = ((value / unit_ - diagonal) * growth.back() - known) / length;
    growth.push_back(std::abs(grown) < fullGrowth ? grown : fullGrowth);
  }
}

template <class Scalar>
typename KrylovBasis<Scalar>::Ritz KrylovBasis<Scalar>::ritz() const {
  auto [values, vectors] = Lapack<Number>::eigenpairs(projected_);
  agree(algebra_, static_cast<std::size_t>(size()) * (size() + 1), values, vectors);
  if (std::isnan(values.front()))
    throw NumericalFailure(StopReason::NotFinite, "A gave a NaN or an infinity.");
  std::vector<Number> residuals(size());
  for (int j = 0; j < size(); ++j) {
    values[j] *= unit_;
    residuals[j] = unit_ * std::inner_product(coupling_.begin(), coupling_.end(), &vectors(0, j), Number(0));
  }
  return {std::move(values), std::move(vectors), std::move(residuals)};
}

template <class Scalar>
void KrylovBasis<Scalar>::restart(const Ritz& ritz, const std::vector<int>& kept) {
  const int order = size();
  const int count = static_cast<int>(kept.size());
  Matrix<Number> coefficients = ritz.vectors.columns(kept).resized(order + 1, count + 1);
  coefficients(order, count) = 1;
  algebra_.combine(block_.part(first_, order + 1), withScalars<Scalar>(coefficients),
                   block_.part(first_, count + 1));
  projected_ = Matrix<Number>(count, count);
  coupling_.resize(count);
  for (int j = 0; j < count; ++j) {
    projected_(j, j) = ritz.values[kept[j]] / unit_;
    coupling_[j] = ritz.residuals[kept[j]] / unit_;
  }
  for (Watched& watched : watched_) {
    std::vector<double> growth(count + 1);
    for (int j = 0; j <= count; ++j)
      growth[j] = std::inner_product(watched.growth.begin(), watched.growth.end(), &coefficients(0, j), 0.0);
    watched.growth = std::move(growth);
  }
}

template <class Scalar>
void KrylovBasis<Scalar>::extract(const Ritz& ritz, const std::vector<int>& kept, bool purifies) {
  const int order = size();
  const int count = static_cast<int>(kept.size());
  Matrix<Number> coefficients = ritz.vectors.columns(kept).resized(order + 1, count);
  for (int j = 0; j < count && purifies; ++j) {
    const Number share = ritz.residuals[kept[j]] / ritz.values[kept[j]];
    if (std::abs(share) < std::sqrt(epsilon<Scalar>)) coefficients(order, j) = share;
  }
  algebra_.combine(block_.part(first_, order + 1), withScalars<Scalar>(coefficients),
                   block_.part(first_, count));
}

template <class Scalar>
void KrylovBasis<Scalar>::watch(const std::vector<Number>& values) {
  watched_.clear();
  for (const Number value : values) watched_.push_back({value, {}});
}

template <class Scalar>
Real<Scalar> KrylovBasis<Scalar>::largestUnseenComponent() const {
  double largest = 0;
  for (const Watched& watched : watched_)
    largest = std::max(largest, 1 / std::sqrt(squaredNorm(watched.growth)));
  return static_cast<Number>(largest);
}

EPIC_INSTANTIATE_CLASS(KrylovBasis);

}  // namespace epic::detail
