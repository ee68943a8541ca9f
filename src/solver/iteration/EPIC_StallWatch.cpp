#include "EPIC_StallWatch.hpp"

#include <algorithm>

#include "solver/EPIC_Agreement.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

constexpr int stepsBetweenRefreshes = 400;
constexpr int smoothingSteps = 60;
/// With an exact T, a residual that has not fallen in so many steps is stuck.
constexpr int stepsBeforePolish = 3;
constexpr int mostFruitlessSteps = 5;
constexpr int mostRelapses = 30;
/// Long enough for a better shift to have been tried.
constexpr int patienceInNoise = 30;
/// A pair that rounding has stopped above its floor is kept if its residual is below this share of its value.
constexpr double twoDigits = 0.01;

}  // namespace

// Rounding that the pencil and the products have gathered shows as a stall not far above the floor.
template <class Scalar>
bool StallWatch<Scalar>::needsRefresh(int leader, int steps) const {
  if ((steps + 1) % stepsBetweenRefreshes == 0) return true;
  const auto& pair = test_.pair(leader);
  const int stalled = pair.history.stalled();
  const bool isPowerOfTwo = (stalled & (stalled - 1)) == 0;
  const bool isSmoothing = leader == smoothed_ && sinceSmoothingBegan_ < smoothingSteps;
  if (stalled < PairHistory<Number>::patience / 2 || !isPowerOfTwo || isSmoothing) return false;
  const Number inProducts = pair.floor() > 0 ? test_.highestFloor() : epsilon<Scalar> * probe_.norm;
  const Number inPencil = epsilon<Scalar> * space_.ritz().shift.distance;
  return test_.openResidual(leader) < std::max(inProducts, inPencil) / std::cbrt(epsilon<Scalar>);
}

// Rounding of size η in H gives each direction a false weight of energy η²/θ. Where that direction is partly
// rough, its residual is up to η√(‖A‖/θ).
template <class Scalar>
bool StallWatch<Scalar>::mayBeRoughNoise(int leader) const {
  const Number ownScale = test_.pair(leader).rounding.value / epsilon<Scalar>;
  const Number stiffness = std::max(Number(1), std::max(probe_.norm, ownScale) / test_.wantedScale());
  return test_.openResidual(leader) <= rules::floorReach * test_.highestFloor() * std::sqrt(stiffness);
}

// The residual itself is a purely rough direction, and so its row of H is accurate.
template <class Scalar>
bool StallWatch<Scalar>::needsSmoothing(int leader, const Method& method) {
  if (leader == smoothed_ && ++sinceSmoothingBegan_ < smoothingSteps + PairHistory<Number>::patience) {
    return sinceSmoothingBegan_ < smoothingSteps;
  }
  smoothed_ = -1;
  const auto& pair = test_.pair(leader);
  if (!operators_.has(Operand::T) || !pair.history.hasStalled() || !mayBeRoughNoise(leader)) return false;
  if (!gainsOnlyNoise(method)) return false;
  smoothed_ = leader;
  sinceSmoothingBegan_ = 0;
  return true;
}

template <class Scalar>
bool StallWatch<Scalar>::gainsOnlyNoise(const Method& method) {
  const Number reach = rules::floorReach * test_.highestFloor();
  bool isNoise = method.lastDecrease() <= reach * (reach / test_.wantedScale());
  agree(operators_.algebra(), 0, isNoise);
  return isNoise;
}

// A polish costs the search space, so the wait for the next one grows.
template <class Scalar>
bool StallWatch<Scalar>::needsPolish(int leader, const Method& method, int steps, bool hasRelapsed,
                                     bool wasFruitless) {
  const bool hasStalled = test_.pair(leader).history.stalled() >= stepsBeforePolish;
  if (steps <= lastPolish_ + polishes_) return false;
  const bool isNoise =
      (hasStalled || hasRelapsed) && mayBeRoughNoise(leader) && (hasRelapsed || gainsOnlyNoise(method));
  if (!isNoise && !wasFruitless) return false;
  lastPolish_ = steps;
  ++polishes_;
  return true;
}

// An indefinite T may serve well, as a shifted inverse does. One that does not can crawl for ever.
template <class Scalar>
void StallWatch<Scalar>::requireDefinitePreconditioner(int leader, const Method& method) {
  const int stalled = test_.pair(leader).history.stalled();
  if (stalled == 0 || stalled % (5 * PairHistory<Number>::patience) != 0 ||
      space_.wanted().order == Which::SM)
    return;
  bool indefinite = operators_.has(Operand::T) && method.findsPreconditionerIndefinite();
  agree(operators_.algebra(), 0, indefinite);
  if (!indefinite) return;
  test_.measureRounding({leader});
  if (mayBeRoughNoise(leader)) return;
  throw NumericalFailure(StopReason::UselessPreconditioner,
                         sentence("The preconditioner T is not definite, and pair ", leader + 1,
                                  " has stalled at a residual of ", test_.residual(leader), "."));
}

template <class Scalar>
bool StallWatch<Scalar>::giveUp(int leader) {
  const auto& pair = test_.pair(leader);
  const Number size = pair.reference.value_or(std::abs(pair.last.value));
  if (pair.givenUpAt > 0 || !(pair.last.residual < twoDigits * size)) return false;
  test_.giveUp(leader);
  return true;
}

template <class Scalar>
bool StallWatch<Scalar>::isAsymmetryToBlame(int leader) const {
  return probe_.asymmetry > 1000 * epsilon<Scalar> &&
         test_.pair(leader).last.residual < 100 * probe_.asymmetry * probe_.norm;
}

template <class Scalar>
bool StallWatch<Scalar>::acceptsNoise(int leader) {
  const bool isCallersCode = operators_.algebra().isForeign(Operand::A) ||
                             (operators_.has(Operand::M) && operators_.algebra().isForeign(Operand::M));
  return isCallersCode && test_.pair(leader).history.stalled() >= patienceInNoise &&
         isAsymmetryToBlame(leader) && giveUp(leader);
}

template <class Scalar>
bool StallWatch<Scalar>::requireProgress(int leader, const Method& method, int fruitlessSteps,
                                         double regularization,
                                         const std::function<bool()>& improvePreconditioner) {
  requireDefinitePreconditioner(leader, method);
  const auto& pair = test_.pair(leader);
  // A direction of mass β that is set aside leaves a residual of about √β.
  const bool isWithinRegularization = pair.last.residual <= std::sqrt(regularization) * probe_.norm;
  if (isWithinRegularization && pair.history.stalled() >= patienceInNoise && giveUp(leader)) return false;
  if (!pair.history.isStagnant() && pair.relapses < mostRelapses && fruitlessSteps < mostFruitlessSteps)
    return true;

  test_.measureRounding({leader});
  const std::string where =
      sentence("Pair ", leader + 1, " stopped improving at a residual of ", test_.residual(leader));
  if (isAsymmetryToBlame(leader)) {
    throw NumericalFailure(StopReason::NotHermitian,
                           sentence(where, ": ", probe_.asymmetric, " differs from its adjoint by about ",
                                    probe_.asymmetry, " of its norm."));
  }
  // The rounding may be that of T.
  if (mayBeRoughNoise(leader) && (improvePreconditioner() || giveUp(leader))) return false;
  if (mayBeRoughNoise(leader)) {
    throw NumericalFailure(StopReason::RoundingFloor,
                           where + ", which rounding can explain in so stiff a problem.");
  }
  if (operators_.has(Operand::T)) {
    throw NumericalFailure(StopReason::UselessPreconditioner,
                           where + ": the preconditioner T gives no direction that helps.");
  }
  throw NumericalFailure(StopReason::Stagnation, where + ".");
}

EPIC_INSTANTIATE_CLASS(StallWatch);

}  // namespace epic::detail
