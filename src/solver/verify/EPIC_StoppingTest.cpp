#include "EPIC_StoppingTest.hpp"

#include <algorithm>
#include <utility>

namespace epic::detail {
namespace {

/// After each relapse a pair aims at half the residual, and after this many it has tried enough.
constexpr int mostAims = 3;
/// Measuring the rounding costs two products with A. It waits until the residual or the value is within this
/// many ε of the norm, and is then good for so many visits.
constexpr int worthMeasuring = 1000;
constexpr int roundingLifetime = 25;

/// In ε: below this, a tolerance asks for whatever rounding allows.
constexpr double floorTolerance = 1e4;

template <class Number>
bool hasHalfTheDigits(const Measurement<Number>& pair) {
  return pair.residual <= std::sqrt(epsilon<Number>) * std::abs(pair.value);
}

bool contains(const std::vector<int>& indices, int index) {
  return std::find(indices.begin(), indices.end(), index) != indices.end();
}

}  // namespace

template <class Scalar>
StoppingTest<Scalar>::StoppingTest(const Settings& settings, int nev, const SearchSpace<Scalar>& space,
                                   Residuals<Scalar>& residuals)
    : settings_(settings), space_(space), residuals_(residuals), pairs_(nev) {}

template <class Scalar>
void StoppingTest<Scalar>::describeProblem(const RowFacts& rows, double order, Number norm) {
  order_ = order;
  rows_ = rows;
  norm_ = norm;
}

template <class Scalar>
rules::Surroundings<Real<Scalar>> StoppingTest<Scalar>::surroundings() const {
  return {space_.ritz().values, std::min(static_cast<int>(pairs_.size()), space_.ritz().finite()),
          rows_.hasEntries ? static_cast<Number>(rows_.typicalValue) : norm_, rows_};
}

template <class Scalar>
bool StoppingTest<Scalar>::needsMassNorm() const {
  return !settings_.scaleFree &&
         (settings_.convergence.massNorm || (settings_.maxLocked > 0 && settings_.locking.massNorm));
}

template <class Scalar>
void StoppingTest<Scalar>::review(const Verdict& verdict) {
  userDecides_ = verdict.passed.has_value();
  auto locks = std::count_if(pairs_.begin(), pairs_.end(), [](const Pair& pair) { return pair.locked; });
  for (int index = 0; index < static_cast<int>(pairs_.size()); ++index) {
    Pair& pair = pairs_[index];
    // An eigenvalue lies within `residual` of a Ritz value, so a longer move is to another eigenvalue.
    const Number value = space_.ritz().values[index];
    const Number slack = std::max(pair.rounding.value, worthMeasuring * epsilon<Scalar> * std::abs(value));
    if (std::abs(value - pair.last.value) > pair.last.residual + slack) {
      pair.standing = Standing::Open;
      pair.locked = false;
      pair.givenUpAt = pair.noise = 0;
    }
    if (!pair.locked && locks < settings_.maxLocked && contains(verdict.locked, index)) {
      pair.locked = true;
      pair.last.value = value;
      ++locks;
    }
    if (userDecides_) pair.standing = contains(*verdict.passed, index) ? Standing::Passed : Standing::Open;
    if (pair.locked) pair.standing = Standing::Passed;
  }
}

template <class Scalar>
void StoppingTest<Scalar>::record(int index, const Measurement<Number>& measurement) {
  Pair& pair = pairs_[index];
  pair.last = measurement;
  if (hasHalfTheDigits(measurement)) ++visitsBeyondHalf_;
  if (visitsBeyondHalf_ == 0)
    visitsToHalfTheDigits_ = std::max<long long>(visitsToHalfTheDigits_, pair.history.visits());
  // One step of steepest descent, with no T at all, gains about this much.
  const Number plainGain = norm_ > 0 ? measurement.residual * (measurement.residual / norm_) : 0;
  pair.history.record(measurement.value, openResidual(index), space_.wanted(),
                      std::max(pair.floor(), plainGain));
}

template <class Scalar>
void StoppingTest<Scalar>::judge(const std::vector<int>& indices,
                                 const std::vector<Measurement<Number>>& measurements, Products products) {
  const auto marginOf = [&](const Pair& pair) -> Number {
    return products == Products::Fresh ? 1 : std::pow(Number(0.5), std::min(pair.relapses, mostAims));
  };
  // Rounding that was measured on an earlier vector settles nothing.
  std::vector<int> doubtful;
  for (std::size_t j = 0; j < indices.size(); ++j) {
    const int index = indices[j];
    record(index, measurements[j]);
    Pair& pair = pairs_[index];
    if (userDecides_ || pair.locked) continue;
    const Standing standing = decide(index, pair.standing, marginOf(pair));
    if (standing == Standing::Passed && !pair.reference && passes(index, marginOf(pair), false)) {
      pair.standing = standing;
    } else if (pair.standing != Standing::Open || standing != Standing::Open || needsRounding(pair)) {
      doubtful.push_back(index);
    }
  }
  measureRounding(doubtful);
  for (const int index : doubtful) {
    Pair& pair = pairs_[index];
    const Standing before = std::exchange(pair.standing, decide(index, pair.standing, marginOf(pair)));
    if (before != Standing::Open && pair.standing == Standing::Open) ++pair.relapses;
    if (before == Standing::Open)
      pair.fallToCome = std::abs(pair.history.lastFall()) * static_cast<Number>(pair.history.visits());
  }
}

// A pair is iterated until it meets the tolerance, or has measurably stopped improving.
template <class Scalar>
typename StoppingTest<Scalar>::Standing StoppingTest<Scalar>::decide(int index, Standing before,
                                                                     Number margin) {
  Pair& pair = pairs_[index];
  const Floor floor = locate(index, before);
  if (before == Standing::Open && isStillFalling(pair, floor)) return Standing::Open;
  if (passes(index, margin, floor.isReached)) return Standing::Passed;
  if (!hasStoppedImproving(index, floor)) return Standing::Open;
  if (!pair.reference) pair.reference = rules::jumpReference(pair.last.value, pair.rounding, surroundings());
  return passes(index, 1, floor.isReached) ? Standing::Passed : Standing::AtFloor;
}

template <class Scalar>
typename StoppingTest<Scalar>::Floor StoppingTest<Scalar>::locate(int index, Standing before) {
  Pair& pair = pairs_[index];
  const Measurement<Number>& last = pair.last;
  const auto vanishing = rules::vanishingReference(last.value, surroundings());
  pair.reference = vanishing ? vanishing : rules::nullReference(last.value, pair.rounding, surroundings());
  if (isOverdue(pair)) pair.givenUpAt = std::max(pair.givenUpAt, last.residual);

  Floor floor;
  floor.reach = reachOfFloor(index, before);
  floor.isFinal = vanishing || last.residual <= rules::nearFloor * pair.givenUpAt;
  floor.isReached =
      floor.isFinal || rules::isAtFloor(last.residual, pair.rounding.residual, pair.rounding, floor.reach);
  pair.weighed = !rows_.massIsEven && (last.plainResidual() > rules::plainExcess * last.residual ||
                                       (floor.isReached && meetsWeighedGoal(pair)));
  return floor;
}

template <class Scalar>
bool StoppingTest<Scalar>::isStillFalling(const Pair& pair, const Floor& floor) const {
  const bool leansOnRounding = pair.reference || floor.isReached;
  return leansOnRounding && !floor.isFinal && !pair.history.hasStalled() &&
         !rules::isAtRest(std::min(pair.last.residual, pair.history.lastFall()), pair.rounding, order_,
                          settings_.convergence, surroundings());
}

// Of the weighed and the plain residual, one is at its floor, and the other is too or needs no more work.
template <class Scalar>
bool StoppingTest<Scalar>::hasStoppedImproving(int index, const Floor& floor) const {
  const Pair& pair = pairs_[index];
  if (rules::isAtFloor(pair.last.plainResidual(), pair.rounding.plainResidual, pair.rounding, floor.reach))
    return floor.isReached || meetsWeighedGoal(pair);
  // Once the weighed residual has stalled at its floor, no step can see what is left of the plain one.
  const bool plainIsHidden = floor.isFinal || (!rows_.massIsEven && floor.reach == rules::floorReach);
  const bool plainIsDone =
      (pair.weighed && settings_.scaleFree) || residual(index) < settings_.convergence.tolerance;
  return floor.isReached && (plainIsHidden || plainIsDone);
}

// The second half of the digits take about as long as the first, unless noise is all that is left to work on.
template <class Scalar>
bool StoppingTest<Scalar>::isOverdue(const Pair& pair) const {
  const auto allowed =
      static_cast<long long>(pairs_.size()) * (2 * visitsToHalfTheDigits_ + PairHistory<Number>::patience);
  return settings_.acceptFloor && settings_.convergence.tolerance < floorTolerance * epsilon<Scalar> &&
         (pair.history.hasStalled() || visitsBeyondHalf_ > allowed || space_.spansAll()) &&
         (hasHalfTheDigits(pair.last) ||
          pair.last.residual <= rules::floorReach * epsilon<Scalar> * surroundings().largestWanted());
}

// Steps at the floor feed on rounding, so a pair goes on there only while what it needs is within reach.
template <class Scalar>
int StoppingTest<Scalar>::reachOfFloor(int index, Standing before) const {
  const Pair& pair = pairs_[index];
  if (pair.history.hasStalled() || pair.relapses >= mostAims) return rules::floorReach;
  const Number best = pair.rounding.residual / 2;
  const bool isWorthATry = settings_.acceptFloor
                               ? !leavesADigit(pair) && rules::leavesADigit(best, surroundings())
                               : !pair.reference && goal(index) >= best;
  if (isWorthATry) return before == Standing::AtFloor && !settings_.acceptFloor ? rules::floorReach : 0;
  return before == Standing::Open ? rules::nearFloor : rules::floorReach;
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::residual(const Pair& pair, const Criterion& criterion) const {
  return rules::userResidual(pair.last, pair.reference, criterion, settings_.scaleFree, pair.weighed);
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::weighedGoal(const Pair& pair, const Criterion& criterion) const {
  return rules::weighedGoal(pair.last.value, pair.reference, criterion, settings_.scaleFree);
}

template <class Scalar>
bool StoppingTest<Scalar>::meetsWeighedGoal(const Pair& pair) const {
  return pair.last.residual <= weighedGoal(pair, settings_.convergence);
}

template <class Scalar>
bool StoppingTest<Scalar>::leavesADigit(const Pair& pair) const {
  return rules::leavesADigit(std::max(pair.last.residual, pair.rounding.value), surroundings());
}

template <class Scalar>
bool StoppingTest<Scalar>::passes(int index, Number margin, bool weighedIsAtFloor) const {
  const Pair& pair = pairs_[index];
  const auto meets = [&](const Criterion& criterion) {
    return residual(pair, criterion) < margin * criterion.tolerance &&
           (pair.last.residual <= margin * weighedGoal(pair, criterion) ||
            (weighedIsAtFloor && leavesADigit(pair)));
  };
  const bool mayLock = index < settings_.maxLocked && !settings_.lockingByTest;
  return meets(settings_.convergence) || (mayLock && meets(settings_.locking));
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::goal(int index) const {
  const Pair& pair = pairs_[index];
  if (userDecides_ && isSettled(index)) return pair.last.residual;
  const Number now = residual(index);
  if (!(now > 0)) return 0;
  return std::min(static_cast<Number>(settings_.convergence.tolerance) * (pair.last.residual / now),
                  weighedGoal(pair, settings_.convergence));
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::openResidual(int index) const {
  const Pair& pair = pairs_[index];
  const Number plain = pair.last.plainResidual();
  const bool plainIsOpen = rows_.massIsEven && !rules::isAtFloor(plain, pair.rounding.plainResidual,
                                                                 pair.rounding, rules::floorReach);
  return plainIsOpen ? std::max(plain, pair.last.residual) : pair.last.residual;
}

template <class Scalar>
bool StoppingTest<Scalar>::isConverged(int index) const {
  const Pair& pair = pairs_[index];
  if (pair.standing == Standing::Open) return false;
  if (userDecides_ || pair.locked) return true;
  return (pair.standing == Standing::Passed || isAcceptedAtFloor(pair)) &&
         (hasDigit(pair) || isNullMode(pair));
}

template <class Scalar>
bool StoppingTest<Scalar>::isAcceptedAtFloor(const Pair& pair) const {
  const bool isRelativeToOthers = pair.reference && settings_.scaleFree && settings_.convergence.relative;
  return (settings_.acceptFloor || isRelativeToOthers) &&
         (!rows_.hasEntries || rules::hasOwnFloor(pair.last, pair.rounding));
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::likelyError(const Pair& pair) const {
  return rules::likelyError(pair.rounding, std::min(pair.doubt(), pair.fallToCome), order_);
}

template <class Scalar>
bool StoppingTest<Scalar>::hasDigit(const Pair& pair) const {
  const bool isResolved = likelyError(pair) <= Number(rules::oneDigit) * std::abs(pair.last.value) ||
                          rules::isNegligible(pair.doubt(), surroundings());
  return rules::leavesADigit(pair.doubt(), surroundings()) && (isResolved || !requiresGap_ || areAllNull_);
}

template <class Scalar>
bool StoppingTest<Scalar>::isNullMode(const Pair& pair) const {
  const rules::Surroundings<Number> around = surroundings();
  const Number size = std::abs(pair.last.value);
  // A spare Ritz value may lie far above its eigenvalue, and so feign a gap.
  const std::size_t witnesses = areAllNull_ ? around.ritzValues.size() : around.wanted;
  return size <= rules::nullReach * pair.doubt() &&
         rules::isBesideGap(std::max(size, likelyError(pair)), pair.doubt(), around, witnesses);
}

template <class Scalar>
bool StoppingTest<Scalar>::needsRounding(const Pair& pair) const {
  const Measurement<Number>& last = pair.last;
  if (last.residual <= rules::floorReach * pair.floor()) return true;
  if (pair.floor() > 0 && pair.history.visits() - pair.roundingVisit < roundingLifetime) return false;
  const Number suspicious =
      worthMeasuring * epsilon<Scalar> * std::max(norm_, static_cast<Number>(rows_.meanSize));
  return std::min(last.residual, std::abs(last.value)) <= suspicious || pair.history.hasStalled();
}

template <class Scalar>
void StoppingTest<Scalar>::measureRounding(const std::vector<int>& indices) {
  // The caller's products may be dear, and have shown their noise already.
  std::vector<int> unknown;
  for (const int index : indices) {
    Pair& pair = pairs_[index];
    if (pair.noise == 0 || rows_.hasEntries) {
      unknown.push_back(index);
    } else {
      pair.rounding = {pair.noise, pair.noise, pair.noise};
    }
  }
  const std::vector<Rounding<Number>> measured = residuals_.rounding(unknown);
  for (std::size_t j = 0; j < unknown.size(); ++j) {
    Pair& pair = pairs_[unknown[j]];
    pair.rounding = measured[j];
    pair.roundingVisit = pair.history.visits();
  }
}

template <class Scalar>
void StoppingTest<Scalar>::dropLeading(int count) {
  pairs_.erase(pairs_.begin(), pairs_.begin() + count);
  pairs_.resize(pairs_.size() + count);
}

template <class Scalar>
void StoppingTest<Scalar>::giveUp(int index) {
  pairs_[index].givenUpAt = pairs_[index].last.residual;
}

template <class Scalar>
void StoppingTest<Scalar>::setNoise(int index, Number noise) {
  pairs_[index].noise = noise;
  if (noise > 0) pairs_[index].givenUpAt = noise;
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::highestFloor() const {
  Number highest = 0;
  for (const Pair& pair : pairs_) {
    highest = std::max({highest, pair.floor(), rows_.massIsEven ? pair.rounding.plainResidual : 0});
  }
  return highest;
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::wantedScale() const {
  const rules::Surroundings<Number> around = surroundings();
  Number largest = 0;
  for (int index = 0; index < around.wanted; ++index) {
    largest = std::max(largest, pairs_[index].reference.value_or(std::abs(around.ritzValues[index])));
  }
  const Number distance = space_.ritz().shift.distance;
  return largest > 0 ? std::min(largest, distance) : distance;
}

template <class Scalar>
void StoppingTest<Scalar>::forgetHistory() {
  for (Pair& pair : pairs_) {
    pair.history = {};
    pair.roundingVisit = 0;
  }
}

EPIC_INSTANTIATE_CLASS(StoppingTest);

}  // namespace epic::detail
