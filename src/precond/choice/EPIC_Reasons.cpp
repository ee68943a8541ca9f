#include "EPIC_Reasons.hpp"

#include <array>
#include <cmath>
#include <sstream>

namespace epic::detail {

std::string figure(double value) {
  const bool isWhole = value >= 10 && value < 1e6;
  std::ostringstream text;
  text.precision(isWhole ? 6 : 3);
  text << (isWhole ? std::round(value) : value);
  return text.str();
}

std::string nameOf(const Plan& plan) {
  const std::array names{"None",  "Diagonal", "Polynomial", "Multigrid",
                         "MueLu", "Ifpack2",  "Cholesky",   "Amesos2"};
  if (plan.kind == Kind::Cholesky && plan.interior) return "LDLT";
  return (plan.innerSteps > 0 ? "Belos around " : "") +
         std::string(names.at(static_cast<std::size_t>(plan.kind)));
}

std::string describe(const Plan& plan) {
  if (plan.kind == Kind::Polynomial) return nameOf(plan) + " of degree " + std::to_string(plan.degree);
  return nameOf(plan) + (plan.single && plan.isFactored() ? " in single precision" : "") +
         (plan.shift != 0 ? " with shift " + figure(plan.shift) : "");
}

const char* phaseOf(const Plan& plan) {
  if (plan.isFactored()) return "Factoring";
  const bool isMultigrid = plan.kind == Kind::Multigrid || plan.kind == Kind::MueLu;
  return isMultigrid ? "Setting up multigrid" : "Setting up the preconditioner";
}

std::string explain(const Decision& decision, const Situation& situation) {
  const std::string steps = figure(decision.steps);
  switch (decision.why) {
    case Why::Named:
      return "it was named";
    case Why::PencilIsDiagonal:
      return "the pencil is diagonal";
    case Why::FactorIsCheaper:
      return "a factorisation costs less than iterating would";
    case Why::CycleIsCheaper:
      return "it costs less than a factorisation would";
    case Why::NarrowSpectrum:
      return "the wanted values are a good share of the spectrum's width, so coarse levels have little to "
             "offer";
    case Why::SlowSoCycle:
      return "a pair took about " + steps + " steps";
    case Why::MueLuWasGiven:
      return "MueLu's parameters were given";
    case Why::CycleFailed:
      return "multigrid could not be built";
    case Why::NothingWorks:
      return "none could be built";
    case Why::Interior:
      return "the wanted values are inside the spectrum";
    case Why::InteriorHasNoFactor:
      return "A - shift*M is indefinite at the wanted values, where only a factorisation serves, and none "
             "that fits the \"Memory Budget\" and the \"Type\" can be had";
    case Why::Multipliers:
      return "A has " + figure(situation.traits.multiplierRows) + " rows of Lagrange multipliers";
    case Why::NoNewDirection:
      return "T gave no new direction";
    case Why::TooInexact:
      return "single precision was not enough";
    case Why::SlowSoFactor:
      return "a pair took about " + steps + " steps, and the factor needs about " +
             figure(CostModel(situation.traits).memory(decision.plan, situation.factorSize.value())) + " MiB";
    case Why::ShiftTooHigh:
      return "the shift was not below the least eigenvalue";
    case Why::DistantCluster:
      return "the wanted values are a cluster far from the shift";
    case Why::BeyondSettled:
      return "the remaining values are a cluster far above those that have converged";
    case Why::FollowsWindow:
      return "a factor costs so little that its shift moves on with the pairs, until all are found";
    case Why::WeakSoIterate:
      return "conjugate gradients with the cycle took about " + steps + " steps to gain four digits";
    case Why::Kept:
      return "it was kept from the last solve";
    case Why::KeptForNewValues:
      return "it was made for earlier values of the matrices, and still costs less than a new one";
    case Why::Jacobi:
      return "the largest values seldom need more";
    case Why::Interrupted:
      return "the set-up was interrupted";
    case Why::Unusable:
      break;
  }
  return "A or M is zero or has entries that are not finite";
}

}  // namespace epic::detail
