#include "EPIC_Controller.hpp"

#include <algorithm>
#include <limits>

#include "precond/choice/EPIC_Reasons.hpp"
#include "support/EPIC_Phase.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail {
namespace {

using Action = Decision::Action;
using Status = BuildOutcome::Status;

constexpr int mostChanges = 12;
/// A shift that is too high is lowered by this factor more each time, which spans twelve decades.
constexpr double backOffGrowth = 16;
constexpr int mostBackOffs = 10;
/// A hierarchy is dear, and notices only a shift that is much too high, so it backs off by this share of a
/// typical eigenvalue at once.
constexpr double cycleBackOff = 0.05;

Situation situationOf(const PreconditionerSettings& settings, PreconditionerTarget target,
                      const PencilTraits& traits) {
  Situation situation;
  situation.traits = traits;
  situation.type = settings.type;
  situation.target = std::move(target);
  situation.givenShift = settings.shift;
  situation.memoryBudget = settings.memoryBudget.value();
  situation.solves = settings.expectedSolves;
  situation.wantsMultigrid = settings.muelu.numParams() > 0;
  situation.hasNearNullSpace =
      hasValue(settings.nearNullSpace) || (hasValue(settings.coordinates) && traits.unknownsPerNode > 1);
  situation.mayUseBlockCycle = settings.blockCycle;
  situation.directKind = settings.amesos2.numParams() > 0 ? Kind::Amesos2 : Kind::Cholesky;
  return situation;
}

}  // namespace

Controller::Controller(const PreconditionerSettings& settings, PreconditionerTarget target,
                       const PencilTraits& traits, PreconditionerBuilder& builder)
    : known_(situationOf(settings, std::move(target), traits)), cost_(traits), builder_(builder) {}

bool Controller::start() {
  climbFromNothing([&] { return chooseFirst(known_); });
  const bool wasLowered =
      plan_.kind != Kind::None && !plan_.interior && known_.type != PreconditionerType::MueLu;
  if (wasLowered && known_.target.which == "SM" && !known_.givenShift &&
      showsValuesBelow(known_.traits, plan_, known_.target.centre.value_or(0))) {
    climbFromNothing([&] { return chooseInterior(known_); });
  }
  if (known_.givenShift && plan_.kind != Kind::None && !plan_.interior && plan_.shift != *known_.givenShift) {
    warnings_.push_back(std::string(known_.target.isNegated ? "shift*M - A" : "A - shift*M") +
                        " is not positive definite for the \"Shift\" " +
                        figure(asReported({plan_.kind, *known_.givenShift}).shift) + ", so " +
                        figure(asReported(plan_).shift) + " is used.");
  }
  return plan_.kind != Kind::None;
}

bool Controller::update(const PencilTraits& traits, const PreconditionerTarget& target, bool hasSameValues) {
  closeWindow();
  if (target.nev != known_.target.nev) {
    costs_.least = 0;
  } else if (costs_.last > 0 && !hasSameValues) {
    costs_.least = costs_.least > 0 ? std::min(costs_.least, costs_.last) : costs_.last;
    costs_.excess += costs_.last - costs_.least;
  }
  known_.traits = traits;
  known_.target = target;
  known_.spent = 0;
  known_.isStale = known_.isStale || !hasSameValues;
  reason_.clear();
  warnings_.clear();
  columns_ = 0;
  changes_ = 0;
  meter_ = {};

  // The sequence is taken to go on for as long as it has lasted.
  known_.solves = std::max(known_.solves, ++solves_);
  if (target.isDeferred) {
    plan_ = built_ = {};
    known_.isStale = isAboveAll_ = false;
    builder_.build(plan_);
    return false;
  }
  Decision decision;
  finishes([&] { decision = decide([&] { return chooseForNextSolve(known_, plan_, costs_); }); });
  costs_.last = 0;
  if (decision.action == Action::Adopt && decision.plan.sharesSetUpWith(plan_)) {
    note(decision);
    return false;
  }
  if (decision.action != Action::Stay) renew(decision.plan.isFactored());
  return true;
}

void Controller::renew(bool prefersFactor) {
  known_.prefersFactor = prefersFactor || plan_.isFactored();
  known_.isStale = isAboveAll_ = false;
  plan_ = built_ = {};
  costs_ = {};
  meter_ = {};
  start();
}

bool Controller::finishes(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Interruption&) {
    plan_ = built_ = {};
    builder_.build(plan_);
    note({Action::Adopt, plan_, Why::Interrupted});
    return false;
  }
}

// Each failure rules something out, so the choice ends with going without at the latest.
void Controller::climbFromNothing(const std::function<Decision()>& choose) {
  finishes([&] {
    for (;;) {
      const Decision decision = decide(choose);
      if (adopt(decision)) return;
      if (decision.why == Why::Named || decision.why == Why::PencilIsDiagonal) {
        adopt({Action::Adopt, {}, Why::NothingWorks});
        return;
      }
    }
  });
}

void Controller::aimAt(double target, int nev) {
  known_.target.centre = target;
  known_.target.nev = nev;
  reason_.clear();
  columns_ = 0;
  changes_ = 0;
  meter_ = {};
  climbFromNothing([&] { return chooseInterior(known_); });
}

void Controller::invertAt(double shift, int nev) {
  const std::optional<double> given = std::exchange(known_.givenShift, shift);
  aimAt(shift, nev);
  known_.givenShift = given;
}

bool Controller::adapt(const IterationProgress& progress) {
  if (progress.columns < columns_) {
    meter_ = {};
    changes_ = 0;
  }
  columns_ = progress.columns;
  if (progress.ritzValues.empty() || changes_ >= mostChanges || PhaseWatch::hasInterrupted()) return false;

  builder_.follow(progress);
  meter_.observe(progress);
  if (meter_.isReady() && !known_.isStale) known_.freshSteps = meter_.stepsPerPair();
  const double ofStep =
      progress.stepWidth * (cost_.apply(plan_, known_.factorSize.value_or(FactorSize{}), progress.stepWidth) +
                            cost_.algebra(progress.basisSize));
  known_.spent += ofStep;
  costs_.last += ofStep / progress.wanted;
  if (progress.settled >= servedUpTo_ && !progress.failed) {
    if (const auto next = chooseMovedShift(known_, plan_, progress)) {
      finishes([&] { moveShift(*next); });
      return true;
    }
  }
  if (beforeMoves_) {
    if (!progress.failed) return false;
    known_.mayMoveShift = false;
    closeWindow();
    return true;
  }
  const ConvergenceState convergence{progress,
                                     LowSpectrum(progress, meter_.recentFall(), known_.traits, isAboveAll_),
                                     meter_.isReady() ? std::optional(meter_.stepsPerPair()) : std::nullopt};
  bool hasChanged = false;
  return !finishes([&] { hasChanged = reconsider(convergence); }) || hasChanged;
}

void Controller::moveShift(const MovedShift& moved) {
  const bool isFirst = !beforeMoves_;
  if (isFirst) beforeMoves_ = plan_;
  built_ = {};
  const BuildOutcome outcome = builder_.build(moved.plan);
  known_.spent += cost_.setUp(moved.plan, known_.factorSize.value());
  if (outcome.status != Status::Built) {
    known_.mayMoveShift = false;
    return closeWindow();
  }
  built_ = plan_ = moved.plan;
  servedUpTo_ = moved.servedUpTo;
  if (isFirst) note({Action::Adopt, plan_, Why::FollowsWindow});
}

void Controller::closeWindow() {
  servedUpTo_ = 0;
  const std::optional<Plan> before = std::exchange(beforeMoves_, std::nullopt);
  if (!before || plan_.kind == Kind::None) return;
  meter_ = {};
  plan_ = *before;
  finishes([&] {
    if (setUp(plan_, smallShift(known_.traits)).status != Status::Built)
      adopt({Action::Adopt, {}, Why::NothingWorks});
  });
}

bool Controller::reconsider(const ConvergenceState& convergence) {
  const Decision decision = decide([&] { return chooseNext(known_, plan_, convergence); });
  if (decision.action == Action::Stay && built_.sharesSetUpWith(plan_)) return false;

  if (decision.action == Action::Renew) {
    renew(false);
    return true;
  }
  if (decision.why == Why::TooInexact) known_.mayUseSingle = false;
  const Plan before = plan_;
  if (decision.action == Action::Stay || !adopt(decision)) {
    if (decision.plan.kind == before.kind) known_.givenShift = before.shift;
    plan_ = before;
    if (setUp(plan_, smallShift(known_.traits)).status == Status::Built) {
      builder_.adjust(plan_);
    } else {
      adopt({Action::Adopt, {}, Why::NothingWorks});
    }
  }
  meter_ = {};
  ++changes_;
  return true;
}

Decision Controller::decide(const std::function<Decision()>& choose) {
  for (;;) {
    const Decision decision = choose();
    if (decision.action == Action::Analyse) {
      analyse();
    } else if (decision.action == Action::MeasureCycle) {
      known_.cycleSteps = builder_.measureInnerSteps();
    } else if (decision.action == Action::MeasureIncomplete) {
      built_ = {Kind::Ifpack2, plan_.shift};
      const bool isBuilt = builder_.build(built_).status == Status::Built;
      known_.incompleteSteps =
          isBuilt ? builder_.measureInnerSteps() : std::numeric_limits<double>::infinity();
    } else {
      return decision;
    }
  }
}

void Controller::analyse() {
  known_.factorSize = builder_.analyse();
  known_.spent += cost_.ordering();
  known_.mayFactor = known_.factorSize.has_value();
}

void Controller::partitionFor(const Plan& plan) {
  if (!isPartitionWorthwhile(known_, plan)) return;
  built_ = {};
  builder_.partition();
  known_.traits.scattered = known_.traits.canPartition = false;
  cost_ = CostModel(known_.traits);
}

void Controller::fixRows() {
  const PreconditionerTarget& target = known_.target;
  if (target.isDeferred && target.followsRows) finishes([&] { partitionFor(Plan::indefiniteFactor()); });
  known_.traits.canPartition = false;
  cost_ = CostModel(known_.traits);
}

bool Controller::adopt(const Decision& decision) {
  Plan plan = decision.plan;
  if (!plan.sharesSetUpWith(built_)) {
    partitionFor(plan);
    const BuildOutcome outcome = setUp(plan, decision.backOff, decision.mostBelow);
    if (outcome.status != Status::Built) {
      warnings_.push_back("The preconditioner " + nameOf(plan) + " could not be built: " + outcome.cause);
      (plan.isFactored() ? known_.mayFactor : known_.mayCycle) = false;
      return false;
    }
    if (!outcome.warning.empty()) warnings_.push_back(outcome.warning);
    if (plan.kind != plan_.kind || plan.shift != plan_.shift) known_.cycleSteps.reset();
    // Below all eigenvalues, the wanted ones are the least.
    if (outcome.below == 0) built_.interior = plan.interior = false;
    known_.isBeyondSettled = decision.mostBelow.has_value();
    // It would only be tried again with the same end.
    if (decision.mostBelow && outcome.below != decision.mostBelow) known_.mayMoveShift = false;
    isAboveAll_ = plan.interior && (isAboveAll_ || outcome.below == mostEigenvalues());
  }
  plan_ = plan;
  builder_.adjust(plan_);
  note(decision);
  return true;
}

BuildOutcome Controller::setUp(Plan& plan, double backOff, std::optional<long long> mostBelow) {
  // The last shift that was low enough, or else one that must be.
  const bool isRaised =
      plan_.kind != Kind::None && plan_.kind != Kind::Polynomial && plan_.shift < plan.shift;
  const double safe = isRaised ? plan_.shift : dominantShift(known_.traits);
  if (plan.kind == Kind::Multigrid && plan_.kind == Kind::None) {
    backOff = std::max(backOff, cycleBackOff * known_.traits.scale);
  }
  if (plan_.kind == Kind::None && !plan.interior && !known_.givenShift)
    backOff = std::max(backOff, -plan.shift);
  if (plan.isFactored() && !known_.factorSize && plan.kind == Kind::Cholesky) analyse();
  BuildOutcome outcome;
  bool wasSingle = false;
  for (int attempt = 0; attempt < mostBackOffs;) {
    outcome = builder_.build(plan);
    known_.spent += cost_.setUp(plan, known_.factorSize.value_or(FactorSize{}));
    if (mostBelow && outcome.below > mostBelow)
      outcome = {Status::NotDefinite, "eigenvalues lie below the shift."};
    if (outcome.status == Status::Unsupported && plan.kind == Kind::Cholesky) {
      known_.directKind = plan.kind = Kind::Amesos2;
      plan.single = false;
    } else if (outcome.status != Status::NotDefinite) {
      break;
    } else if (plan.single && plan.isFactored() && attempt > 0 &&
               cost_.memory({plan.kind}, known_.factorSize.value()) <= known_.memoryBudget) {
      // A singular matrix would have been mended by now, so the false pivot may be rounding's.
      plan.single = false;
      wasSingle = true;
      plan.shift += backOff / backOffGrowth;
      backOff = smallShift(known_.traits);
    } else {
      plan.shift =
          plan.shift > safe && !plan.interior ? std::max(plan.shift - backOff, safe) : plan.shift - backOff;
      backOff *= backOffGrowth;
      ++attempt;
    }
  }
  if (wasSingle) known_.mayUseSingle = false;
  built_ = outcome.status == Status::Built ? plan : Plan{};
  return outcome;
}

Count Controller::countBelow(double value) {
  try {
    return countIfItFits(value);
  } catch (const Interruption&) {
    return {{}, false, "it was interrupted"};
  }
}

Count Controller::countIfItFits(double value) {
  if (!known_.traits.usable) return {{}, false, explain({Action::Adopt, {}, Why::Unusable}, known_)};
  if (!known_.traits.massIsKnown) return {{}, false, noEntries};
  if (!known_.target.removedNullModes) {
    return {{}, false, "the sparse constraints are not independent null modes of A"};
  }
  if (!known_.factorSize && known_.mayFactor) analyse();
  if (!known_.factorSize) return {{}, false, "the matrix is too large to factor"};
  const double memory = cost_.memory(Plan::indefiniteFactor(), *known_.factorSize);
  if (memory > known_.memoryBudget) {
    return {{},
            false,
            "its factorisation would need about " + figure(memory) + " MiB, over the \"Memory Budget\""};
  }
  Count count = builder_.countBelow(value);
  if (count.eigenvalues && value > 0) *count.eigenvalues -= *known_.target.removedNullModes;
  return count;
}

Interval Controller::spectrumBounds() const {
  const PencilTraits& traits = known_.traits;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (!traits.usable || !traits.massIsDiagonal || !traits.massIsKnown) return {-infinity, infinity};
  return {dominantShift(traits), traits.highestBound + smallShift(traits)};
}

long long Controller::mostEigenvalues() const {
  const PencilTraits& traits = known_.traits;
  return static_cast<long long>(traits.rows - traits.masslessRows - traits.multiplierRows +
                                traits.negativeRows) -
         known_.target.removedNullModes.value_or(0);
}

void Controller::note(const Decision& decision) {
  const std::string why = explain(decision, known_);
  if (!reason_.empty())
    reason_ += columns_ > 0 ? " After " + std::to_string(columns_) + " columns, " : " Then ";
  reason_ += describe(asReported(plan_)) + ": " + why + ".";
  if (plan_.kind == Kind::None) warnings_.push_back("Going without a preconditioner: " + why + ".");
}

Plan Controller::asReported(Plan plan) const {
  if (known_.target.isNegated) plan.shift = 0 - plan.shift;
  if (known_.target.invertsMass) plan.shift = 0;
  return plan;
}

PreconditionerSummary Controller::summary() const {
  return {nameOf(plan_), reason_, asReported(plan_).shift, warnings_};
}

}  // namespace epic::detail
