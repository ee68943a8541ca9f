#include "EPIC_SearchSpace.hpp"

#include <utility>

#include "solver/EPIC_Agreement.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

constexpr int orthogonalizationPasses = 5;
/// A column is kept if its energy is this many times that of the rounding in it.
constexpr int aboveNoise = 1000;
/// In ε of what its entries could give: a mass or an energy below this has no reliable sign.
constexpr double weightless = 1e4;
/// The terms of a row add up to about so many times its diagonal's, and no more of a mass is ever excused.
constexpr double massTerms = 4;
constexpr double mostRounding = 0.1;

[[noreturn]] void rejectIndefinitePencil() {
  throw NumericalFailure(StopReason::IndefiniteMass,
                         "M is not positive semidefinite, or A is not positive where M vanishes.");
}

}  // namespace

/// The columns that are being taken in, through the passes that orthogonalise or drop them.
template <class Scalar>
struct SearchSpace<Scalar>::Newcomers {
  int first = 0;
  /// The squared B-norm of the rounding in each.
  std::vector<Real<Scalar>> noise;
  /// The coordinates of the columns as they were given.
  Matrix<Scalar> originals;

  int count() const { return static_cast<int>(noise.size()); }
};

template <class Scalar>
SearchSpace<Scalar>::SearchSpace(Operators<Scalar>& operators, int capacity, int chunk)
    : operators_(operators), algebra_(operators.algebra()), basis_(operators, capacity, chunk) {}

template <class Scalar>
void SearchSpace<Scalar>::aim(const Wanted& which, int count) {
  which_ = which;
  wanted_ = count;
}

template <class Scalar>
Matrix<Scalar> SearchSpace<Scalar>::append(int count) {
  // The tail lies beyond the columns that this touches.
  if (std::exchange(compressed_, false) &&
      drift(dimension(), ritz_.shift) > std::pow(epsilon<Scalar>, -0.25)) {
    basis_.recompute(frozen_);
  }
  const int before = dimension();
  Newcomers newcomers{before, std::vector<Real<Scalar>>(count),
                      stacked(Matrix<Scalar>(before, count), Matrix<Scalar>::identity(count))};
  try {
    basis_.extend(count);
    settle(newcomers);
  } catch (const NumericalFailure&) {
    basis_.truncate(frozen_ + before);
    deflate();
    throw;
  }
  return newcomers.originals;
}

template <class Scalar>
void SearchSpace<Scalar>::settle(Newcomers& newcomers) {
  Shift<Real<Scalar>> shift = ritz_.shift;
  for (int pass = 0;; ++pass) {
    dropNoise(newcomers, shift, pass == orthogonalizationPasses);
    deflate();
    if (dimension() == 0) return;
    RitzRequest<Real<Scalar>> question = request(newcomers.first);
    question.shift = shift;
    RitzResult<Scalar> result = solve(question);
    if (result.outcome == Extraction::Solved) {
      ritz_ = std::move(result.pairs);
      return;
    }
    orthogonalize(newcomers, result.pairs);
    shift = result.pairs.shift;
    // B also looks singular when a Ritz value falls on σ.
    if (pass > 0) shift = {shift.sigma - shift.distance, 2 * shift.distance};
  }
}

template <class Scalar>
void SearchSpace<Scalar>::dropNoise(Newcomers& newcomers, const Shift<Real<Scalar>>& shift, bool all) {
  const RitzRequest<Real<Scalar>> sizes = request(0);
  const Shift<Real<Scalar>> weights = shift.distance > 0 ? shift : Shift<Real<Scalar>>{0, 1};
  std::vector<int> survivors(newcomers.first);
  for (int k = 0; k < newcomers.first; ++k) survivors[k] = k;
  std::vector<Real<Scalar>> noise;
  for (int j = 0; j < newcomers.count() && !all; ++j) {
    const int k = newcomers.first + j;
    const Real<Scalar> size = weights.sizeOf(sizes.stiffness[k], sizes.mass[k]);
    if (size > aboveNoise * newcomers.noise[j] && size > std::numeric_limits<Real<Scalar>>::min()) {
      survivors.push_back(k);
      noise.push_back(newcomers.noise[j]);
    }
  }
  if (static_cast<int>(noise.size()) == newcomers.count()) return;

  const Matrix<Scalar> selection = Matrix<Scalar>::identity(dimension()).columns(survivors);
  const Matrix<Scalar> moved = selection.columns(newcomers.first, static_cast<int>(noise.size()));
  basis_.transform(frozen_ + newcomers.first, stacked(Matrix<Scalar>(frozen_, moved.cols()), moved));
  newcomers.originals = adjointTimes(selection, newcomers.originals);
  newcomers.noise = noise;
}

template <class Scalar>
void SearchSpace<Scalar>::orthogonalize(Newcomers& newcomers, const RitzPairs<Scalar>& remedy) {
  const int first = newcomers.first;
  const int count = newcomers.count();
  const Matrix<Scalar>& combinations = remedy.vectors;
  const Matrix<Scalar> own = combinations.block(first, 0, count, count);

  // The combinations are scaled so that their terms have unit size, and so add rounding of about ε.
  std::vector<Real<Scalar>> noise(count, epsilon<Scalar> * epsilon<Scalar>);
  for (int j = 0; j < count; ++j) {
    for (int k = 0; k < count; ++k) noise[j] += std::norm(own(k, j) * std::sqrt(newcomers.noise[k]));
  }
  newcomers.noise = noise;

  // W′ = V K₁ + W K₂, so W = (W′ − V K₁) K₂⁻¹.
  Matrix<Scalar>& originals = newcomers.originals;
  const Matrix<Scalar> weights = Lapack<Scalar>::inverse(own).value_or(Matrix<Scalar>(count, count)) *
                                 originals.block(first, 0, count, originals.cols());
  originals = stacked(
      originals.resized(first, originals.cols()) - combinations.resized(first, count) * weights, weights);

  basis_.replace(frozen_ + first, expand(combinations));
  for (int j = 0; j < count; ++j) {
    if (isWeightless(frozen_ + first + j, remedy.shift)) newcomers.noise[j] = 1;
  }
}

// Where A and M are singular together, a column can be long and yet have no mass and no energy but
// rounding's.
template <class Scalar>
bool SearchSpace<Scalar>::isWeightless(int column, const Shift<Real<Scalar>>& shift) {
  const double stiffness = std::abs(basis_.pencil().a(column, column));
  const double mass = std::abs(basis_.pencil().m(column, column));
  const bool hasCancelled = shift.sizeOf(stiffness, mass) < std::sqrt(epsilon<Scalar>);
  if (!hasCancelled || !knowsRowWeights()) return false;
  const auto isRounding = [&](double value, RowWeight weight) {
    const double length = algebra_.weighedNorms(weight, basis_.columns(column, 1)).front();
    return value < weightless * epsilon<Scalar> * length * length;
  };
  return isRounding(mass, RowWeight::Mass) && isRounding(stiffness, RowWeight::Size);
}

// A combination of such long columns can be weightless although none of them is, and rounding then gives it
// either sign. Raised by that rounding, it is positive. Other columns stay, so that good values do not move.
template <class Scalar>
bool SearchSpace<Scalar>::raiseCancelledColumns() {
  if (!knowsRowWeights()) return false;
  const Columns free = leadingColumns(dimension());
  const auto massLengths = algebra_.weighedNorms(RowWeight::Mass, free);
  const auto sizeLengths = algebra_.weighedNorms(RowWeight::Size, free);
  const RitzRequest<Real<Scalar>> sizes = request(0);
  const Real<Scalar> halfTheDigits = std::sqrt(epsilon<Scalar>);
  const auto rounding = static_cast<Real<Scalar>>(weightless * epsilon<Scalar>);
  bool raised = false;
  for (int k = 0; k < dimension(); ++k) {
    const Real<Scalar> wholeMass = massLengths[k] * massLengths[k];
    const Real<Scalar> wholeStiffness = sizeLengths[k] * sizeLengths[k];
    if (sizes.mass[k] < halfTheDigits * wholeMass && sizes.stiffness[k] < halfTheDigits * wholeStiffness) {
      pencil_.m(k, k) += rounding * wholeMass;
      pencil_.a(k, k) += rounding * wholeStiffness;
      raised = true;
    }
  }
  agree(algebra_, 0, raised);
  return raised;
}

// In buckling M is a stiffness, and xᴴMx of a smooth column is what is left of far larger terms.
template <class Scalar>
Real<Scalar> SearchSpace<Scalar>::measureRoundingOfMass() {
  if (!knowsRowWeights()) return 0;
  const auto lengths = algebra_.weighedNorms(RowWeight::Mass, leadingColumns(dimension()));
  const std::vector<Real<Scalar>> masses = request(0).mass;
  double share = rounding_;
  for (int k = 0; k < dimension(); ++k) {
    share = std::max(share, massTerms * epsilon<Scalar> * lengths[k] * lengths[k] / masses[k]);
  }
  auto result = static_cast<Real<Scalar>>(std::min(share, mostRounding));
  agree(algebra_, 0, result);
  return result;
}

template <class Scalar>
RitzRequest<Real<Scalar>> SearchSpace<Scalar>::request(int firstNew) const {
  RitzRequest<Real<Scalar>> request{which_, wanted_, firstNew, ritz_.shift, {}, {}, rounding_};
  for (int k = frozen_; k < basis_.size(); ++k) {
    request.stiffness.push_back(std::abs(basis_.pencil().a(k, k)));
    request.mass.push_back(std::abs(basis_.pencil().m(k, k)));
  }
  return request;
}

template <class Scalar>
RitzResult<Scalar> SearchSpace<Scalar>::solve(RitzRequest<Real<Scalar>> request) {
  const auto attempt = [&] {
    RitzResult<Scalar> result = RayleighRitz<Scalar>::solve(pencil_, request);
    const auto order = static_cast<std::size_t>(dimension());
    agree(algebra_, order * (order + 1), result.outcome, result.pairs.shift, result.pairs.values,
          result.pairs.vectors);
    return result;
  };
  RitzResult<Scalar> result = attempt();
  if (result.outcome != Extraction::Indefinite) return result;

  // Rounding gathered over many compressions can look the same, so M is blamed only on fresh products.
  recomputePencil();
  result = attempt();
  if (result.outcome == Extraction::Indefinite && which_.buckling) {
    request.rounding = rounding_ = measureRoundingOfMass();
    result = attempt();
  }
  if (result.outcome == Extraction::Indefinite && raiseCancelledColumns()) result = attempt();
  if (result.outcome == Extraction::Indefinite) rejectIndefinitePencil();
  return result;
}

template <class Scalar>
void SearchSpace<Scalar>::updatePairs() {
  deflate();
  ritz_ = solve(request(dimension())).pairs;
}

// The free columns less their parts along the frozen ones are V [−G₁₁⁻¹G₁₂; I].
template <class Scalar>
void SearchSpace<Scalar>::deflate() {
  const Pencil<Scalar>& whole = basis_.pencil();
  if (frozen_ == 0) {
    inverseFrozenMass_ = {};
    deflation_ = Matrix<Scalar>(0, dimension());
    pencil_ = whole;
    return;
  }
  // Frozen columns are M-orthonormal up to rounding, so one Newton step inverts their Gram matrix.
  inverseFrozenMass_ = Scalar(2) * Matrix<Scalar>::identity(frozen_) - whole.m.resized(frozen_, frozen_);
  deflation_ = inverseFrozenMass_ * whole.m.block(0, frozen_, frozen_, dimension());
  pencil_ = whole.restrictedTo(expand(Matrix<Scalar>::identity(dimension())));
}

template <class Scalar>
Matrix<Scalar> SearchSpace<Scalar>::expand(const Matrix<Scalar>& coordinates) const {
  return frozen_ == 0 ? coordinates : stacked(Scalar(-1) * (deflation_ * coordinates), coordinates);
}

template <class Scalar>
Matrix<Scalar> SearchSpace<Scalar>::multipliers(const Matrix<Scalar>& coordinates,
                                                const std::vector<Real<Scalar>>& values) const {
  const Pencil<Scalar>& whole = basis_.pencil();
  const Matrix<Scalar> x = expand(coordinates);
  return inverseFrozenMass_ * (whole.a.resized(frozen_, x.rows()) * x -
                               scaledColumns(whole.m.resized(frozen_, x.rows()) * x, values));
}

template <class Scalar>
Matrix<Scalar> SearchSpace<Scalar>::ritzComponents(const Matrix<Scalar>& coordinates) const {
  std::vector<Real<Scalar>> inverseEnergies(dimension());
  for (int j = 0; j < dimension(); ++j) inverseEnergies[j] = 1 / ritz_.energy(j);
  return scaledRows(inverseEnergies,
                    sandwich(ritz_.vectors, pencil_.shifted(ritz_.shift.sigma), coordinates));
}

template <class Scalar>
Matrix<Scalar> SearchSpace<Scalar>::compress(int kept, const Matrix<Scalar>& directions) {
  const int order = dimension();
  kept = std::min(kept, order);
  const int discarded = order - kept;
  const Matrix<Scalar> energy = pencil_.shifted(ritz_.shift.sigma);
  std::vector<Real<Scalar>> toUnitEnergy(order);
  for (int j = 0; j < order; ++j) toUnitEnergy[j] = 1 / std::sqrt(ritz_.energy(j));
  const Matrix<Scalar> unit = scaledColumns(ritz_.vectors, toUnitEnergy);

  // The directions are kept as combinations of the discarded Ritz vectors, which are orthogonal to the kept
  // ones already. Orthogonalising against those instead amplifies rounding once the iteration converges.
  Matrix<Scalar> components = sandwich(unit, energy, directions.resized(order, directions.cols()));
  std::vector<Real<Scalar>> toUnitLength(directions.cols());
  for (int j = 0; j < directions.cols(); ++j) toUnitLength[j] = 1 / columnNorm(components, j);
  components = scaledColumns(components, toUnitLength).block(kept, 0, discarded, directions.cols());
  const Matrix<Scalar> extra = unit.columns(kept, discarded) * orthonormalBasis(components, epsilon<Scalar>);

  Matrix<Scalar> coefficients = sideBySide(ritz_.vectors.columns(0, kept), extra);
  agree(algebra_, static_cast<std::size_t>(order) * order, coefficients);
  basis_.transform(frozen_, expand(coefficients));
  deflate();
  ritz_.vectors = Matrix<Scalar>::identity(dimension());
  compressed_ = true;

  std::vector<Real<Scalar>> inverseEnergies(dimension(), 1);
  for (int j = 0; j < kept; ++j) inverseEnergies[j] = toUnitEnergy[j] * toUnitEnergy[j];
  return scaledRows(inverseEnergies, adjointTimes(coefficients, energy));
}

template <class Scalar>
void SearchSpace<Scalar>::refresh() {
  basis_.recompute(frozen_);
  updatePairs();
}

template <class Scalar>
void SearchSpace<Scalar>::recomputePencil() {
  basis_.recompute(frozen_);
  deflate();
}

template <class Scalar>
Real<Scalar> SearchSpace<Scalar>::drift(int columns, const Shift<Real<Scalar>>& scale) {
  const auto sizeIn = [&](const Pencil<Scalar>& pencil, int k) {
    return scale.sizeOf(std::abs(pencil.a(k, k)), std::abs(pencil.m(k, k)));
  };
  Real<Scalar> worst = 1;
  for (int k = frozen_; k < frozen_ + std::min(columns, dimension()); ++k) {
    worst = std::max(worst, sizeIn(basis_.exposure(), k) / sizeIn(basis_.pencil(), k));
  }
  agree(algebra_, 0, worst);
  return worst;
}

template <class Scalar>
void SearchSpace<Scalar>::dropLeading(int count) {
  basis_.remove(frozen_, count);
  updatePairs();
}

template <class Scalar>
void SearchSpace<Scalar>::freeze(int count) {
  frozen_ += count;
  basis_.truncate(frozen_);
  deflate();
  ritz_ = {};
}

template <class Scalar>
void SearchSpace<Scalar>::thaw(int count) {
  frozen_ -= count;
  ritz_.shift = {};
  updatePairs();
}

template <class Scalar>
void SearchSpace<Scalar>::restore(int count, RitzPairs<Scalar> pairs) {
  basis_.truncate(frozen_);
  frozen_ -= count;
  deflate();
  ritz_ = std::move(pairs);
  ritz_.vectors = Matrix<Scalar>::identity(count);
}

EPIC_INSTANTIATE_CLASS(SearchSpace);

}  // namespace epic::detail
