#include "EPIC_Residuals.hpp"

#include <algorithm>

#include "EPIC_Agreement.hpp"
#include "EPIC_Failure.hpp"

namespace epic::detail {

template <class Scalar>
Residuals<Scalar>::Residuals(Operators<Scalar>& operators, SearchSpace<Scalar>& space)
    : operators_(operators),
      algebra_(operators.algebra()),
      space_(space),
      block_(algebra_, space.basis().chunk() + 2, "EPIC::R"),
      norms_(space.basis().chunk(), 1) {}

template <class Scalar>
Columns Residuals<Scalar>::multiply(const Matrix<Scalar>& coordinates, const std::vector<Number>& values,
                                    const Options& options, Columns ax) {
  Matrix<Scalar> correction;
  if (space_.frozen() > 0) {
    correction = space_.multipliers(coordinates, values);
    bool matters = std::any_of(correction.data(), correction.data() + correction.size(),
                               [&](Scalar entry) { return std::abs(entry) > options.negligible; });
    agree(algebra_, 0, matters);
    if (!matters) correction = {};
  }
  return space_.basis().multiply(space_.expand(coordinates), correction, options.products, ax);
}

template <class Scalar>
std::vector<Measurement<Real<Scalar>>> Residuals<Scalar>::measure(const std::vector<int>& pairs,
                                                                  int firstSlot, const Options& options) {
  const int count = static_cast<int>(pairs.size());
  std::vector<Number> values(count);
  for (int j = 0; j < count; ++j) values[j] = space_.ritz().values[pairs[j]];
  const Columns residuals = block_.part(firstSlot, count);
  const Columns mx = multiply(space_.ritz().vectors.columns(pairs), values, options, residuals);
  const ResidualNorms<Scalar> norms = algebra_.formResiduals(residuals, mx, values);

  std::vector<Measurement<Number>> measurements(count);
  for (int j = 0; j < count; ++j) {
    if (!std::isfinite(norms.residual[j]) || !std::isfinite(norms.mass[j])) {
      throw NumericalFailure(StopReason::NotFinite, sentence(std::isfinite(norms.mass[j]) ? "A" : "M",
                                                             " gave a NaN or an infinity."));
    }
    measurements[j].value = values[j];
    measurements[j].norm = norms_[firstSlot + j] = norms.residual[j];
    measurements[j].mass = norms.mass[j];
    if (!operators_.has(Operand::M)) measurements[j].massNorm = norms.residual[j];
  }
  if (options.massNorm && operators_.has(Operand::M)) addMassNorms(residuals, measurements);
  return measurements;
}

template <class Scalar>
void Residuals<Scalar>::addMassNorms(Columns residuals, std::vector<Measurement<Number>>& measurements) {
  const Columns weighted = space_.basis().scratch(residuals.count);
  operators_.apply(Operand::M, residuals, weighted);
  const Matrix<Scalar> squares = algebra_.innerProducts(residuals, {weighted});
  for (int j = 0; j < residuals.count; ++j) measurements[j].massNorm = std::sqrt(std::abs(squares(j, j)));
}

template <class Scalar>
void Residuals<Scalar>::formWithoutNorm(const Matrix<Scalar>& coordinates, Number value, Products products,
                                        Columns target) {
  const Columns mx = multiply(coordinates, {value}, {products, false, 0}, target);
  algebra_.subtract(mx, Scalar(value) * Matrix<Scalar>::identity(1), target);
}

template <class Scalar>
void Residuals<Scalar>::replaceFirst(const Matrix<Scalar>& coordinates, Number value) {
  formWithoutNorm(coordinates, value, Products::Stored, block_.head(1));
}

template <class Scalar>
void Residuals<Scalar>::move(int from, int to) {
  if (from == to) return;
  algebra_.copy(block_.part(from, 1), block_.part(to, 1));
  norms_[to] = norms_[from];
}

// r(αx) = α r(x) but for rounding, so the difference measures it, entry by entry and with no sight of A.
template <class Scalar>
Real<Scalar> Residuals<Scalar>::noise(int pair) {
  const Number alpha = std::sqrt(Number(0.9));
  const Number value = space_.ritz().values[pair];
  const Matrix<Scalar> x = space_.ritz().vectors.columns(pair, 1);
  const Columns plain = block_.part(slots(), 1);
  const Columns scaled = block_.part(slots() + 1, 1);
  const Columns mx = multiply(x, {value}, {Products::Fresh, false, 0}, plain);
  const Number mass = algebra_.formResiduals(plain, mx, {value}).mass[0];
  formWithoutNorm(Scalar(alpha) * x, value, Products::Fresh, scaled);
  const Number difference = algebra_.formResiduals(scaled, plain, {alpha}).residual[0];
  return std::max(difference / mass, epsilon<Scalar> * std::abs(value));
}

template <class Scalar>
std::vector<Real<Scalar>> Residuals<Scalar>::precondition(int count) {
  constexpr int harmlessExponent = std::numeric_limits<Number>::max_exponent / 16;
  std::vector<Number> factors(count, 1);
  auto scaling = Matrix<Scalar>::identity(count);
  for (int j = 0; j < count; ++j) {
    if (!std::isnormal(norms_[j]) || std::abs(std::ilogb(norms_[j])) <= harmlessExponent) continue;
    factors[j] = norms_[j];
    scaling(j, j) = 1 / norms_[j];
  }
  const Columns residuals = block_.head(count);
  if (factors != std::vector<Number>(count, 1)) algebra_.combine(residuals, scaling, residuals);
  if (skipsPreconditioner_) {
    algebra_.copy(residuals, space_.tail(count));
  } else {
    operators_.apply(Operand::T, residuals, space_.tail(count));
  }
  return factors;
}

EPIC_INSTANTIATE_CLASS(Residuals);

}  // namespace epic::detail
