#include "EPIC_Guard.hpp"

#include <algorithm>
#include <utility>

#include "EPIC_PairHistory.hpp"
#include "EPIC_StoppingRules.hpp"
#include "solver/EPIC_Failure.hpp"
#include "solver/iteration/EPIC_AdaptiveMethod.hpp"

namespace epic::detail {
namespace {

/// The part along a missed vector that the probe may still have when it is let go.
constexpr double overlooked = 0.01;
/// In ε, of the values that the projected problem holds.
constexpr int projectionRounding = 100;

}  // namespace

template <class Scalar>
Guard<Scalar>::Guard(Operators<Scalar>& operators, SearchSpace<Scalar>& space, Residuals<Scalar>& residuals,
                     const Findings& findings, std::function<bool()> proceed)
    : operators_(operators),
      space_(space),
      residuals_(residuals),
      findings_(findings),
      proceed_(std::move(proceed)),
      which_(space.wanted()),
      found_(space.ritz()) {}

template <class Scalar>
GuardResult Guard<Scalar>::run(long long mostSteps) {
  // The largest magnitudes lie at both ends, and a probe keeps to the end that it first turns to.
  const auto directions =
      which_.order == Which::LM ? std::vector<Wanted>{Which::LR, Which::SR} : std::vector{which_};
  const auto restore = [&] {
    space_.aim(which_, findings_.count);
    space_.restore(findings_.count, found_);
  };
  for (const Wanted& direction : directions) {
    space_.freeze(findings_.count);
    GuardResult result = GuardResult::Inconclusive;
    try {
      result = probe(direction, mostSteps);
    } catch (const NumericalFailure&) {
      restore();
      throw;
    }
    if (result == GuardResult::Missed) {
      space_.aim(which_, findings_.count);
      space_.thaw(findings_.count);
    } else {
      restore();
    }
    if (result != GuardResult::Passed) return result;
  }
  return GuardResult::Passed;
}

template <class Scalar>
GuardResult Guard<Scalar>::probe(const Wanted& direction, long long mostSteps) {
  Shape shape = automaticShape(1, 1);
  shape.capacity = std::min(shape.capacity, space_.room());
  shape.kept = std::clamp(shape.capacity - columnsPerExpansion - 1, 1, shape.kept);
  space_.aim(direction, 1);
  if (!startProbe()) return GuardResult::Passed;

  AdaptiveMethod<Scalar> method(space_, residuals_, shape, std::nullopt);
  PairHistory<Number> history;
  Number firstResidual = 0;
  Number settled = 0;
  for (long long step = 0; step <= mostSteps; ++step) {
    const Measurement<Number> now =
        residuals_.measure({0}, 0, {Products::Stored, false, settled / 10}).front();
    if (step == 0) firstResidual = now.residual;
    settled = settledResidual(now.value, firstResidual);
    history.record(now.value, now.residual, direction, now.residual * (now.residual / firstResidual));
    if (showsMissedValue(now)) return GuardResult::Missed;
    if (space_.room() == 0 || (step > 0 && now.residual <= settled)) return GuardResult::Passed;

    const auto isAtFloor = [&] {
      const Rounding<Number> rounding = residuals_.rounding({0}).front();
      const Number noise = operators_.rows().hasEntries ? 0 : epsilon<Scalar> * firstResidual;
      return rules::isAtFloor(now.residual, std::max(rounding.residual, noise), rounding, rules::floorReach);
    };
    if (history.stalled() > 0 && history.stalled() % history.patience == 0 && isAtFloor()) {
      return GuardResult::Passed;
    }
    if (history.isStagnant() || !method.step({0}))
      return isAtFloor() ? GuardResult::Passed : GuardResult::Inconclusive;
    if (!proceed_()) return GuardResult::Interrupted;
  }
  return GuardResult::Inconclusive;
}

// False if the pairs found are all the finite ones there are.
template <class Scalar>
bool Guard<Scalar>::startProbe() {
  if (space_.room() == 0) return false;
  operators_.randomize(space_.tail(1));
  space_.append(1);
  return space_.ritz().finite() > 0;
}

template <class Scalar>
bool Guard<Scalar>::showsMissedValue(const Measurement<Number>& measurement) const {
  const Number last = found_.values[findings_.count - 1];
  const Number rounding =
      projectionRounding * epsilon<Scalar> * (std::abs(last) + space_.ritz().shift.distance);
  // A Ritz value bounds an eigenvalue at the ends of the spectrum; inside it, only within its residual.
  const auto [least, greatest] =
      std::minmax_element(space_.ritz().values.begin(), space_.ritz().values.end());
  const auto [leastFound, greatestFound] = std::minmax_element(found_.values.begin(), found_.values.end());
  const bool isInterior = which_.order == Which::SM && std::min(*least, *leastFound) < which_.centre() &&
                          std::max(*greatest, *greatestFound) > which_.centre();
  const Number uncertainty = findings_.doubt + rounding + (isInterior ? measurement.residual : 0);
  return rank(which_, measurement.value) + uncertainty < rank(which_, last);
}

template <class Scalar>
Real<Scalar> Guard<Scalar>::settledResidual(Number value, Number firstResidual) const {
  // A missed value may lie just before the last one found.
  const Number gap = std::abs(rank(which_, value) - rank(which_, found_.values[findings_.count - 1]));
  const Number resolution = std::max(findings_.goal, findings_.doubt);
  // A random vector starts with 1/√n of each eigenvector, or less on stiff rows, so its residual must fall by
  // that much too.
  const auto share = static_cast<Number>(operators_.rows().leastShare /
                                         std::sqrt(static_cast<double>(operators_.algebra().globalRows())));
  const Number sought =
      findings_.oneIsMissing ? 0 : Number(overlooked) * std::min(gap, share * firstResidual);
  // No more is asked of the probe than of the pairs found, unless little was asked of them.
  const Number enough =
      std::min(resolution, std::sqrt(epsilon<Scalar>) / Number(overlooked) * std::abs(value));
  return std::max({sought, enough, Number(overlooked) * resolution});
}

EPIC_INSTANTIATE_CLASS(Guard);

}  // namespace epic::detail
