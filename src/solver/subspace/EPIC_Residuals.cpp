#include "EPIC_Residuals.hpp"

#include <algorithm>

#include "solver/EPIC_Agreement.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

/// Each gains four digits at least, and nearly sixteen on the penalties that need them all.
constexpr int pinnedSweeps = 3;

template <class Scalar>
Real<Scalar> plainNorm(const ResidualNorms<Scalar>& norms, int j, Products products) {
  return products == Products::Stored && !norms.freeResidual.empty() ? norms.freeResidual[j]
                                                                     : norms.residual[j];
}

template <class Scalar>
std::vector<Real<Scalar>> valuesOf(const RitzPairs<Scalar>& ritz, const std::vector<int>& pairs) {
  std::vector<Real<Scalar>> values(pairs.size());
  std::transform(pairs.begin(), pairs.end(), values.begin(), [&](int pair) { return ritz.values[pair]; });
  return values;
}

}  // namespace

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
ResidualNorms<Scalar> Residuals<Scalar>::formResiduals(Columns ax, Columns mx,
                                                       const std::vector<Number>& values) {
  if (!operators_.has(Operand::ResidualProjector)) return algebra_.formResiduals(ax, mx, values);
  algebra_.subtract(mx, scaledColumns(Matrix<Scalar>::identity(ax.count), values), ax);
  const Columns scratch = block_.part(slots() + 1, 1);
  for (int j = 0; j < ax.count; ++j) {
    algebra_.copy(ax.part(j, 1), scratch);
    algebra_.apply(Operand::ResidualProjector, scratch, ax.part(j, 1));
  }
  return algebra_.formResiduals(ax, mx, std::vector<Number>(ax.count, 0));
}

template <class Scalar>
std::vector<Measurement<Real<Scalar>>> Residuals<Scalar>::measure(const std::vector<int>& pairs,
                                                                  int firstSlot, const Options& options) {
  const int count = static_cast<int>(pairs.size());
  const std::vector<Number> values = valuesOf(space_.ritz(), pairs);
  const Columns residuals = block_.part(firstSlot, count);
  const Columns mx = multiply(space_.ritz().vectors.columns(pairs), values, options, residuals);
  const ResidualNorms<Scalar> norms = formResiduals(residuals, mx, values);

  std::vector<Measurement<Number>> measurements(count);
  for (int j = 0; j < count; ++j) {
    if (!std::isfinite(norms.residual[j]) || !std::isfinite(norms.mass[j])) {
      throw NumericalFailure(StopReason::NotFinite, sentence(std::isfinite(norms.mass[j]) ? "A" : "M",
                                                             " gave a NaN or an infinity."));
    }
    measurements[j].value = values[j];
    norms_[firstSlot + j] = norms.residual[j];
    measurements[j].norm = plainNorm(norms, j, options.products);
    measurements[j].residual = norms.weighed(j) / norms.weighedMassOf(j);
    measurements[j].mass = norms.mass[j];
    if (!operators_.has(Operand::M)) measurements[j].massNorm = measurements[j].norm;
  }
  if (options.massNorm && operators_.has(Operand::M)) {
    addMassNorms(residuals, measurements);
    for (int j = 0; j < count && norms.freeResidual.size() > 0; ++j) {
      if (norms.residual[j] > 0) measurements[j].massNorm *= measurements[j].norm / norms.residual[j];
    }
  }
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
void Residuals<Scalar>::formWithoutNorm(const Matrix<Scalar>& coordinates, const std::vector<Number>& values,
                                        Products products, Columns target) {
  const Columns mx = multiply(coordinates, values, {products, false, 0}, target);
  algebra_.subtract(mx, scaledColumns(Matrix<Scalar>::identity(target.count), values), target);
}

template <class Scalar>
void Residuals<Scalar>::replaceFirst(const Matrix<Scalar>& coordinates, Number value) {
  formWithoutNorm(coordinates, {value}, Products::Stored, block_.head(1));
}

template <class Scalar>
void Residuals<Scalar>::move(int from, int to) {
  if (from == to) return;
  algebra_.copy(block_.part(from, 1), block_.part(to, 1));
  norms_[to] = norms_[from];
}

// A product costs far less for each column of a block, so the tail serves as work space where there is one.
template <class Scalar>
std::vector<Rounding<Real<Scalar>>> Residuals<Scalar>::rounding(const std::vector<int>& pairs) {
  const std::ptrdiff_t width = std::clamp(space_.room() / 2, 1, slots());
  std::vector<Rounding<Number>> result;
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto count = static_cast<int>(std::min(width, pairs.end() - first));
    addRounding({first, first + count}, count > 1 ? space_.tail(2 * count) : block_.part(slots(), 2), result);
    first += count;
  }
  return result;
}

// r(αx) = α r(x) but for rounding, so the difference measures it, entry by entry and with no sight of A.
template <class Scalar>
void Residuals<Scalar>::addRounding(const std::vector<int>& pairs, Columns work,
                                    std::vector<Rounding<Number>>& result) {
  const Number alpha = std::sqrt(Number(0.9));
  const int count = static_cast<int>(pairs.size());
  const std::vector<Number> values = valuesOf(space_.ritz(), pairs);
  const Matrix<Scalar> x = space_.ritz().vectors.columns(pairs);
  const Columns plain = work.head(count);
  const Columns scaled = work.part(count, count);
  const Columns mx = multiply(x, values, {Products::Fresh, false, 0}, plain);
  const ResidualNorms<Scalar> own = algebra_.formResiduals(plain, mx, values);
  const std::vector<Number> ofValues = valueRounding(space_.basis().scratch(count), values);
  formWithoutNorm(Scalar(alpha) * x, values, Products::Fresh, scaled);
  const ResidualNorms<Scalar> difference =
      algebra_.formResiduals(scaled, plain, std::vector<Number>(count, alpha));
  for (int j = 0; j < count; ++j) {
    const Number least = std::max(epsilon<Scalar> * std::abs(values[j]), std::numeric_limits<Number>::min());
    const Number residual = std::max(difference.weighed(j) / own.weighedMassOf(j), least);
    result.push_back({residual, std::max(plainNorm(difference, j, Products::Stored) / own.mass[j], least),
                      operators_.rows().hasEntries ? ofValues[j] : residual});
  }
}

template <class Scalar>
std::vector<Real<Scalar>> Residuals<Scalar>::valueRounding(Columns vectors,
                                                           const std::vector<Number>& values) {
  std::vector<double> sizes(values.size(), 0);
  std::vector<double> masses(values.size(), 1);
  if (operators_.rows().hasEntries) {
    sizes = algebra_.weighedNorms(RowWeight::Size, vectors);
    if (operators_.has(Operand::M)) masses = algebra_.weighedNorms(RowWeight::Mass, vectors);
  }
  std::vector<Number> result(values.size());
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double own = sizes[j] * sizes[j] + std::abs(values[j]) * masses[j] * masses[j];
    result[j] = static_cast<Number>(epsilon<Scalar> / 2 * own);
  }
  return result;
}

// `correct` turns residuals into corrections, and says where they are.
template <class Scalar>
template <class Correct>
void Residuals<Scalar>::correctLeadingVectors(int count, const Correct& correct) {
  for (int first = 0; first < count; first += slots()) {
    const int width = std::min(slots(), count - first);
    const Columns residuals = block_.head(width);
    const auto values = space_.ritz().values.begin() + first;
    const std::vector<Number> own(values, values + width);
    const Matrix<Scalar> x = space_.ritz().vectors.columns(first, width);
    formResiduals(residuals, multiply(x, own, {Products::Fresh, false, 0}, residuals), own);
    algebra_.subtract(correct(residuals), Matrix<Scalar>::identity(width),
                      space_.leadingColumns(count).part(first, width));
  }
}

// xᵢ −= rᵢ / aᵢᵢ
template <class Scalar>
void Residuals<Scalar>::relaxPinnedRows(int count) {
  if (!operators_.rows().hasPinnedRows) return;
  for (int sweep = 0; sweep < pinnedSweeps; ++sweep) {
    correctLeadingVectors(count, [&](Columns residuals) {
      algebra_.scaleRows(RowWeight::Pinned, residuals);
      return residuals;
    });
  }
  space_.recomputePencil();
}

template <class Scalar>
void Residuals<Scalar>::subtractCorrections(int count) {
  correctLeadingVectors(count, [&](Columns residuals) {
    const Columns corrections = space_.basis().scratch(residuals.count);
    operators_.apply(Operand::T, residuals, corrections);
    // For the largest values T is (σM − A)⁻¹.
    if (space_.wanted().order == Which::LR)
      algebra_.combine(corrections, Scalar(-1) * Matrix<Scalar>::identity(corrections.count), corrections);
    return corrections;
  });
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
    for (int pass = 0; pass < 2 && !operators_.rows().massIsEven; ++pass) {
      operators_.scaleRows(RowWeight::Residual, space_.tail(count));
    }
  } else {
    operators_.apply(Operand::T, residuals, space_.tail(count));
  }
  return factors;
}

EPIC_INSTANTIATE_CLASS(Residuals);

}  // namespace epic::detail
