#include "EPIC_Lanczos.hpp"

#include <algorithm>
#include <limits>

#include "solver/EPIC_Failure.hpp"
#include "solver/verify/EPIC_PairHistory.hpp"

namespace epic::detail {
namespace {

/// About the chance that a random vector has too little of a missed eigenvector for the last run to see it.
constexpr double chanceOfMiss = 1e-4;
/// Of the columns beyond the wanted ones, the share that a restart keeps.
constexpr double keptShare = 0.4;
/// In ε of the norm: two runs may differ by so much on one value.
constexpr int valueRounding = 100;
/// A restart needs so many.
constexpr int leastColumns = 4;

}  // namespace

template <class Scalar>
bool Lanczos<Scalar>::suits(const Iteration<Scalar>& whole) {
  const Operators<Scalar>& operators = whole.operators_;
  const bool isKrylov = !operators.has(Operand::T) && !operators.has(Operand::Projector) &&
                        (!operators.has(Operand::M) || operators.massIsInnerProduct()) && whole.rows().isEven;
  // For one pair at one end, the usual step does as well as Lanczos would with no restart.
  const bool gains = whole.nev() > 1 || whole.settings().which.order == Which::LM;
  return isKrylov && gains && whole.mayStartInParts() && whole.probe_.norm > 0;
}

template <class Scalar>
Lanczos<Scalar>::Lanczos(Iteration<Scalar>& whole, const SolveHooks& hooks)
    : whole_(whole),
      shift_(hooks.invertsAt),
      slice_(hooks.holdsExactly),
      isFinal_(!shift_ || hooks.hasStalled),
      end_(shift_                                      ? Which::LM
           : whole.settings().which.order == Which::SM ? Which::SR
                                                       : whole.settings().which.order),
      frozen_(whole.space_.frozen()),
      block_(whole.space_.basis().columns(0, whole.space_.basis().capacity())),
      basis_(whole.operators_, block_, shift_ ? 1 / whole.probe_.norm : whole.probe_.norm,
             shift_.has_value()) {}

template <class Scalar>
std::optional<VectorSource> Lanczos<Scalar>::run(const VectorSource& start, long long mostColumns,
                                                 const Announce& announce) {
  Outcome outcome = Outcome::Unsuited;
  try {
    if (shift_ ? begin({}) : !isWarm(start) && begin(start)) outcome = iterate(mostColumns, announce);
    whole_.errsByNoiseAlone_ = isFinal_ && outcome == Outcome::FoundPairs;
    // Each run but the last adds a value to the list.
    for (int runs = 0; whole_.settings().guard && outcome == Outcome::FoundPairs && !fillsSlice() &&
                       runs <= 2 * whole_.nev();
         ++runs) {
      outcome = begin({}) ? iterate(std::numeric_limits<long long>::max(), announce) : Outcome::Stopped;
    }
  } catch (const NumericalFailure&) {
    // The whole iteration starts afresh, and names the cause if it fails too.
    outcome = Outcome::Unsuited;
  }
  // A shift lies only beside a target, so it may rank the values otherwise.
  whole_.isProbed_ = outcome == Outcome::FoundNone && !(shift_ && whole_.settings().which.order == Which::SM);
  whole_.errsByNoiseAlone_ = whole_.errsByNoiseAlone_ && outcome != Outcome::Unsuited;
  if (outcome == Outcome::Unsuited) return std::nullopt;
  return VectorSource{static_cast<int>(locked_.size()), [](int /*first*/, Columns /*alreadyThere*/) {}};
}

template <class Scalar>
bool Lanczos<Scalar>::fillsSlice() const {
  return shift_ && slice_ && std::all_of(locked_.begin(), locked_.end(), [&](const Locked& pair) {
           const double value = *shift_ + 1 / pair.value;
           return slice_->low <= value && value <= slice_->high;
         });
}

template <class Scalar>
bool Lanczos<Scalar>::isWarm(const VectorSource& start) {
  if (start.columns < whole_.nev()) return false;
  basis_.clear(frozen_);
  start.load(0, basis_.next());
  if (!basis_.takeNext()) return false;
  basis_.extend();
  return std::abs(basis_.ritz().residuals.front()) < whole_.probe_.residual / warmStart;
}

// The first vector has a part of each given one, and a random part.
template <class Scalar>
bool Lanczos<Scalar>::begin(const VectorSource& start) {
  if (!locked_.empty()) {
    const Number last = locked_.back().value;
    const Number cut = last - sense(end_, last) * margin(last);
    basis_.watch(end_.order == Which::LM ? std::vector{cut, -cut} : std::vector{cut});
  }
  const int first = frozen_ + static_cast<int>(locked_.size());
  if (first + leastColumns > block_.count) return false;
  basis_.clear(first);
  whole_.operators_.randomize(basis_.next());
  if (!basis_.takeNext()) return false;
  if (start.columns > 0) {
    basis_.clear(first + 1);
    const Matrix<Scalar> one = Matrix<Scalar>::identity(1);
    start.load(0, basis_.next());
    for (int j = 1; j < std::min(start.columns, whole_.nev()); ++j) {
      start.load(j, block_.part(first + 2, 1));
      whole_.operators_.algebra().subtract(block_.part(first + 2, 1), one, basis_.next());
    }
    if (basis_.takeNext()) {
      whole_.operators_.algebra().combine(block_.part(first, 2), stacked(Scalar(randomShare) * one, one),
                                          block_.part(first, 1));
    }
    basis_.clear(first);
  }
  // An inner product that is semidefinite cannot see what lies outside the operator's range.
  if (hasInnerProduct() && end_.order == Which::LM) basis_.multiplyNext();
  return basis_.takeNext();
}

template <class Scalar>
typename Lanczos<Scalar>::Outcome Lanczos<Scalar>::iterate(long long mostColumns, const Announce& announce) {
  const Wanted& which = whole_.settings().which;
  const bool isFirst = locked_.empty();
  const double rows = static_cast<double>(whole_.operators_.algebra().globalRows());
  PairHistory<Number> history;
  for (;;) {
    bool goesOn = true;
    for (int k = columnsPerStep(); k > 0 && goesOn && basis_.size() < basis_.capacity(); --k) {
      goesOn = basis_.extend();
      if (isFirst && ++whole_.columns_ >= mostColumns) goesOn = false;
    }
    ++whole_.steps_;
    const Ritz ritz = basis_.ritz();
    norm_ = std::max({norm_, -ritz.values.front(), ritz.values.back()});
    if (!shift_ && which.order == Which::SM && ritz.values.front() < which.centre() - margin(0))
      return Outcome::Unsuited;

    std::vector<int> order = ranked(ritz);
    const std::vector<int> entering(order.begin(), order.begin() + countEntering(ritz, order));
    // Values that differ only by rounding cannot be parted, and keep each other's residuals at its level.
    const Number floor = (history.hasStalled() ? valueRounding : 1) * epsilon<Scalar> * norm_;
    const auto open = std::find_if(entering.begin(), entering.end(), [&](int j) {
      return std::abs(ritz.residuals[j]) > std::max(goal(ritz.values[j]), floor);
    });
    const int leader = open == entering.end() ? order.front() : *open;
    history.record(ritz.values[leader], std::abs(ritz.residuals[leader]), end_, epsilon<Scalar> * norm_);
    const bool isStopped = !announce(progress(ritz, entering), whole_.columns_);
    goesOn = goesOn && !isStopped && !history.isStagnant();

    // A random vector has about 1/√n of each eigenvector.
    if (entering.empty() && basis_.largestUnseenComponent() < chanceOfMiss / std::sqrt(rows))
      return Outcome::FoundNone;
    const bool isWhole = !entering.empty() && open == entering.end() &&
                         static_cast<int>(locked_.size() + entering.size()) >= whole_.nev();
    if (isWhole || !goesOn) {
      if (isWhole || isFirst) lock(ritz, entering);
      return isWhole && !isStopped ? Outcome::FoundPairs : Outcome::Stopped;
    }
    if (basis_.size() == basis_.capacity()) {
      const auto beyond = static_cast<double>(order.size() - entering.size());
      order.resize(entering.size() + static_cast<std::size_t>(keptShare * beyond));
      basis_.restart(ritz, order);
    }
  }
}

// The projected problem, of order m, costs as much as about 10 m² / n columns do.
template <class Scalar>
int Lanczos<Scalar>::columnsPerStep() const {
  constexpr std::int64_t ratio = 10;
  const std::int64_t order = basis_.size();
  const std::int64_t rows = whole_.operators_.algebra().globalRows();
  return static_cast<int>(1 + std::min(ratio * order * order / rows, order / ratio));
}

template <class Scalar>
std::vector<int> Lanczos<Scalar>::ranked(const Ritz& ritz) const {
  std::vector<int> order = indexRange(0, basis_.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](int i, int j) { return rank(end_, ritz.values[i]) < rank(end_, ritz.values[j]); });
  return order;
}

template <class Scalar>
int Lanczos<Scalar>::countEntering(const Ritz& ritz, const std::vector<int>& order) const {
  const int nev = whole_.nev();
  if (locked_.empty()) return std::min(nev, basis_.size());
  // The j-th newcomer takes the place of the j-th pair from the end.
  int count = 0;
  for (; count < std::min({nev, basis_.size(), basis_.capacity() / 2}); ++count) {
    const Number displaced = locked_[nev - 1 - count].value;
    if (!(rank(end_, ritz.values[order[count]]) < rank(end_, displaced) - margin(displaced))) break;
  }
  return count;
}

template <class Scalar>
void Lanczos<Scalar>::lock(const Ritz& ritz, std::vector<int> entering) {
  basis_.extract(ritz, entering, shift_ || hasInnerProduct());
  const int before = static_cast<int>(locked_.size());
  for (int j = 0; j < static_cast<int>(entering.size()); ++j) {
    const Number value = ritz.values[entering[j]];
    const Number residual = std::abs(ritz.residuals[entering[j]]);
    if (before == 0) {
      locked_.push_back({value, residual, j});
      continue;
    }
    Locked& displaced = locked_[before - 1 - j];
    displaced = {value, residual, displaced.column};
    whole_.operators_.algebra().copy(block_.part(frozen_ + before + j, 1),
                                     block_.part(frozen_ + displaced.column, 1));
  }
  std::stable_sort(locked_.begin(), locked_.end(), [&](const Locked& a, const Locked& b) {
    return rank(end_, a.value) < rank(end_, b.value);
  });
}

// Half of what the stopping test asks, so that a pair still passes once its cluster is mixed.
template <class Scalar>
Real<Scalar> Lanczos<Scalar>::goal(Number value) const {
  // A residual ρ of the inverse leaves ρ / ν² in the pencil, which is to be at its rounding floor. In a stiff
  // pencil that floor lies above the values, so the inverse's own pair must converge too.
  if (shift_) {
    return std::abs(value) *
           std::min(rules::floorReach * epsilon<Scalar> * whole_.probe_.norm * std::abs(value),
                    std::pow(epsilon<Scalar>, Number(0.625)));
  }
  const Settings& settings = whole_.settings();
  const Criterion& criterion = settings.convergence;
  const Number stated = static_cast<Number>(criterion.tolerance) * (criterion.relative ? std::abs(value) : 1);
  return std::min(stated, rules::weighedGoal<Number>(value, {}, criterion, settings.scaleFree)) / 2;
}

template <class Scalar>
Real<Scalar> Lanczos<Scalar>::margin(Number value) const {
  // After the inverse a count follows, so the search need not part values that rounding hardly does.
  return std::max(shift_ ? valueRounding * goal(value) : goal(value),
                  valueRounding * epsilon<Scalar> * norm_);
}

// The pairs that have not shown yet repeat the last value.
template <class Scalar>
Anasazi::EPICProgress Lanczos<Scalar>::progress(const Ritz& ritz, const std::vector<int>& entering) const {
  std::vector<Locked> pairs = locked_;
  for (const int j : entering) pairs.push_back({ritz.values[j], std::abs(ritz.residuals[j]), 0});
  std::stable_sort(pairs.begin(), pairs.end(), [&](const Locked& a, const Locked& b) {
    return rank(end_, a.value) < rank(end_, b.value);
  });
  pairs.resize(whole_.nev(), {pairs.back().value, std::numeric_limits<Number>::quiet_NaN(), 0});

  Anasazi::EPICProgress progress;
  progress.step = whole_.steps();
  for (const Locked& pair : pairs) {
    const bool isRelative = whole_.settings().convergence.relative && pair.value != 0;
    progress.eigenvalues.push_back(shift_ ? *shift_ + 1 / pair.value : pair.value);
    progress.residuals.push_back(isRelative ? pair.residual / std::abs(pair.value) : pair.residual);
    if (pair.residual <= margin(pair.value)) ++progress.numConverged;
  }
  return progress;
}

EPIC_INSTANTIATE_CLASS(Lanczos);

}  // namespace epic::detail
