#include "EPIC_StoppingTest.hpp"

#include <algorithm>

namespace epic::detail {
namespace {

bool contains(const std::vector<int>& indices, int index) {
  return std::find(indices.begin(), indices.end(), index) != indices.end();
}

/// A floor as high as the value leaves no digit to vouch for.
template <class Number>
Number highestAcceptableFloor(Number value) {
  return std::abs(value) / 100;
}

}  // namespace

template <class Scalar>
StoppingTest<Scalar>::StoppingTest(const Settings& settings, int nev, const SearchSpace<Scalar>& space,
                                   Residuals<Scalar>& residuals, bool preconditioned)
    : settings_(settings),
      space_(space),
      residuals_(residuals),
      pairs_(nev),
      preconditioned_(preconditioned) {}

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
    // An eigenvalue lies within `distance` of a Ritz value, so a longer move is to another eigenvalue.
    const Number value = space_.ritz().values[index];
    const Number slack = std::max(pair.noise, 1000 * epsilon<Scalar> * std::abs(value));
    if (std::abs(value - pair.last.value) > pair.last.distance() + slack) {
      pair.standing = Standing::Open;
      pair.locked = false;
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
void StoppingTest<Scalar>::judge(int index, const Measurement<Number>& measurement, Products products) {
  Pair& pair = pairs_[index];
  pair.last = measurement;
  // One step of steepest descent, with no T at all, gains about this much.
  const Number plainGain = norm_ > 0 ? measurement.distance() * (measurement.distance() / norm_) : 0;
  pair.history.record(measurement, space_.which(), std::max(pair.noise, plainGain));
  if (userDecides_ || pair.locked) return;

  // After a relapse the pair aims lower, so that rounding does not take it back over the line.
  const Standing before = pair.standing;
  const Number margin = products == Products::Fresh ? 1 : std::pow(Number(0.5), std::min(pair.relapses, 3));
  const auto passesAsItIs = [&] {
    findReference(pair, before);
    return passes(index, margin);
  };
  if (passesAsItIs()) {
    pair.standing = Standing::Passed;
  } else if (before == Standing::Open && !needsNoise(pair)) {
    pair.standing = Standing::Open;
  } else {
    measureNoise(index);
    pair.standing = passesAsItIs() ? Standing::Passed : Standing::Open;
    if (pair.standing == Standing::Open && isAtFloor(index, before)) {
      pair.standing = passes(index, 1) ? Standing::Passed : Standing::AtFloor;
    }
  }
  if (before != Standing::Open && pair.standing == Standing::Open) ++pair.relapses;
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::residual(const Pair& pair, const Criterion& criterion) const {
  const Measurement<Number>& last = pair.last;
  const Number magnitude = std::abs(last.value);
  if (settings_.scaleFree) {
    if (!criterion.relative || last.norm == 0) return last.distance();
    return last.distance() / pair.reference.value_or(magnitude);
  }
  const Number norm = criterion.massNorm ? last.massNorm : last.norm;
  return criterion.relative && magnitude > 0 ? norm / magnitude : norm;
}

template <class Scalar>
bool StoppingTest<Scalar>::passes(int index, Number margin) const {
  const auto meets = [&](const Criterion& criterion) {
    return residual(pairs_[index], criterion) < margin * criterion.tolerance;
  };
  const bool mayLock = index < settings_.maxLocked && !settings_.lockingByTest;
  return meets(settings_.convergence) || (mayLock && meets(settings_.locking));
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::goal(int index) const {
  const Number distance = pairs_[index].last.distance();
  const Number now = residual(index);
  if (userDecides_ && isSettled(index)) return distance;
  return now > 0 ? static_cast<Number>(settings_.convergence.tolerance) * (distance / now) : 0;
}

template <class Scalar>
bool StoppingTest<Scalar>::isConverged(int index) const {
  const Pair& pair = pairs_[index];
  if (pair.standing != Standing::AtFloor) return pair.standing == Standing::Passed;
  if (pair.reference) return true;
  const NullModes<Number> nullModes = nullModesAround(pair);
  return settings_.acceptFloor &&
         (pair.last.distance() <= highestAcceptableFloor(pair.last.value) || nullModes.referenceIfZero() ||
          nullModes.referenceIfFarBelow(trustsSpares()));
}

// A measurement costs two products with A, so it waits until the floor could be near.
template <class Scalar>
bool StoppingTest<Scalar>::needsNoise(const Pair& pair) const {
  constexpr int lifetime = 25;
  const Number distance = pair.last.distance();
  if (distance <= floorReach * pair.noise) return true;
  if (pair.noise > 0 && pair.history.visits() - pair.noiseVisit < lifetime) return false;
  const Number suspicious = 1000 * epsilon<Scalar> * norm_;
  return distance <= suspicious || pair.history.hasStalled() ||
         (settings_.scaleFree && std::abs(pair.last.value) <= suspicious);
}

template <class Scalar>
void StoppingTest<Scalar>::measureNoise(int index) {
  Pair& pair = pairs_[index];
  pair.noise = std::max(residuals_.noise(index), std::numeric_limits<Number>::min());
  const NullModes<Number> nullModes = nullModesAround(pair);
  if (nullModes.referenceIfZero()) pair.noise = nullModes.resolution();
  pair.noiseVisit = pair.history.visits();
}

template <class Scalar>
Real<Scalar> StoppingTest<Scalar>::greatestNoise() const {
  Number greatest = 0;
  for (const Pair& pair : pairs_) greatest = std::max(greatest, pair.noise);
  return greatest;
}

template <class Scalar>
void StoppingTest<Scalar>::forgetHistory() {
  for (Pair& pair : pairs_) {
    pair.history = {};
    pair.noiseVisit = 0;
  }
}

template <class Scalar>
NullModes<Real<Scalar>> StoppingTest<Scalar>::nullModesAround(const Pair& pair) const {
  return {space_.ritz().values, static_cast<int>(pairs_.size()), pair.last.value, pair.noise, norm_};
}

template <class Scalar>
void StoppingTest<Scalar>::findReference(Pair& pair, Standing before) const {
  const bool wasNull = before != Standing::Open && pair.reference;
  // Spare Ritz values come and go, so a reference that came from one is kept.
  if (!wasNull || !trustsSpares()) pair.reference.reset();
  if (!settings_.scaleFree || !settings_.convergence.relative || pair.noise == 0) return;
  const NullModes<Number> nullModes = nullModesAround(pair);
  std::optional<Number> reference = nullModes.referenceIfZero();
  const bool cannotImprove = pair.history.hasStalled() || pair.last.distance() <= floorReach * pair.noise;
  if (!reference && (wasNull || cannotImprove)) reference = nullModes.referenceIfFarBelow(trustsSpares());
  if (reference) pair.reference = reference;
}

// Rounding scatters null modes to both sides of zero, which the small values of a stiff definite A are not.
// And with a T, the spare Ritz values soon stand for the next eigenvalues.
template <class Scalar>
bool StoppingTest<Scalar>::trustsSpares() const {
  return preconditioned_ && settings_.variant == Variant::Adaptive && space_.ritz().values.front() < 0;
}

template <class Scalar>
bool StoppingTest<Scalar>::isAtFloor(int index, Standing before) const {
  const Pair& pair = pairs_[index];
  const Number distance = pair.last.distance();
  const Number acceptable = highestAcceptableFloor(pair.last.value);
  const bool mayBecomeAcceptable =
      settings_.acceptFloor && !pair.reference && distance > acceptable && acceptable >= pair.noise / 2;
  const bool goalIsWorthATry = settings_.acceptFloor ? mayBecomeAcceptable : goal(index) >= pair.noise / 2;
  // Steps at the floor feed on rounding, and can make a pair worse.
  const Number nearEnough = before == Standing::Open ? floorReach / 5 : floorReach;
  if (!goalIsWorthATry && distance <= nearEnough * pair.noise) return true;
  const bool hasTried = pair.history.hasStalled() || pair.relapses >= 3 ||
                        (before == Standing::AtFloor && !mayBecomeAcceptable);
  return hasTried && distance <= floorReach * pair.noise;
}

EPIC_INSTANTIATE_CLASS(StoppingTest);

}  // namespace epic::detail
