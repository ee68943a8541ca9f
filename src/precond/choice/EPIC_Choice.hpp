// The choice of T: pure functions from what is known to what should be done. They touch no matrix.
#pragma once

#include <optional>

#include "EPIC_CostModel.hpp"
#include "EPIC_Shift.hpp"
#include "precond/EPIC_PreconditionerSettings.hpp"

namespace epic::detail {

/// All that the choice rests on, apart from the present T and its progress.
struct Situation {
  PencilTraits traits;

  // What the user asked for.
  PreconditionerType type = PreconditionerType::Automatic;
  PreconditionerTarget target;
  std::optional<double> givenShift;
  /// In MiB.
  double memoryBudget = 0;
  /// The solves that a T is expected to serve.
  int solves = 1;
  bool wantsMultigrid = false;
  bool hasNearNullSpace = false;
  bool mayUseBlockCycle = true;
  Kind directKind = Kind::Cholesky;

  // What has been learnt since.
  std::optional<FactorSize> factorSize;
  bool mayFactor = true;
  bool mayCycle = true;
  bool mayUseSingle = true;
  bool mayMoveShift = true;
  /// The shift has moved above pairs that have converged, although the least values are wanted.
  bool isBeyondSettled = false;
  /// T was made for earlier values of A and M.
  bool isStale = false;
  /// The sequence has shown that a factor is worth its cost.
  bool prefersFactor = false;
  /// The steps that a pair took while T was new.
  std::optional<double> freshSteps;
  /// The steps of conjugate gradients for four digits, with the present cycle and with an incomplete factor.
  std::optional<double> cycleSteps;
  std::optional<double> incompleteSteps;
  /// In the units of CostModel.
  double spent = 0;

  /// Ritz values say where to shift only if it is M itself that is subtracted, and if they are the least.
  bool mayShift() const {
    return !givenShift && traits.massIsKnown && !target.hasLargeNullSpace && !target.invertsMass;
  }
  /// T has the pencil's eigenvectors, but for rounding.
  bool isFunctionOfPencil(const Plan& plan) const {
    return (plan.isFactored() || plan.kind == Kind::Polynomial) && plan.innerSteps == 0 &&
           traits.massIsKnown && traits.multiplierRows == 0 && !isStale;
  }
};

/// How the iteration is getting on with the present T.
struct ConvergenceState {
  IterationProgress progress;
  LowSpectrum spectrum;
  /// Unknown until a few steps have been seen.
  std::optional<double> stepsPerPair;
};

struct Decision {
  /// Renew makes the first choice again, for the present values. The last three find out something, and the
  /// question is then put again.
  enum class Action { Stay, Adopt, Renew, Analyse, MeasureCycle, MeasureIncomplete };

  Action action = Action::Stay;
  Plan plan = {};
  Why why = Why::Named;
  /// The steps that the reason speaks of.
  double steps = 0;
  /// How far to lower the shift first, should it prove too high.
  double backOff = 0;
  /// An interior shift is too high if more eigenvalues than this lie below it.
  std::optional<long long> mostBelow = {};
};

Decision chooseFirst(const Situation& situation);
Decision chooseNext(const Situation& situation, const Plan& present, const ConvergenceState& convergence);

/// What T is made for if the largest values are wanted. Nothing where Lanczos with no T costs less.
std::optional<PreconditionerTarget> chooseTargetForLargest(const PencilTraits& traits,
                                                           PreconditionerTarget target,
                                                           PreconditionerType type);

/// What the steps of a sequence's solves have cost, since T was last made.
struct SequenceCosts {
  /// For each wanted pair.
  double last = 0;
  double least = 0;
  /// Beyond the least, in all.
  double excess = 0;
};

/// Before each solve of a sequence but the first.
Decision chooseForNextSolve(const Situation& situation, const Plan& present, const SequenceCosts& costs);

/// An exact inverse at the target, if it fits.
Decision chooseInterior(const Situation& situation);

/// Whether to partition the rows before this T is built.
bool isPartitionWorthwhile(const Situation& situation, const Plan& plan);

/// See PreconditionerControl::splitRanks.
int chooseGroups(const Situation& situation, int slices);

/// See PreconditionerControl::freeWidth.
int chooseWidth(const Situation& situation, const Plan& present);

/// See PreconditionerControl::mayWaiveGuard.
bool isGuardWorthWaiving(const Situation& situation, const Plan& present);
bool isLanczosCheaper(const Situation& situation, const Plan& present);
bool isCountCheap(const Situation& situation, const Plan& present);

}  // namespace epic::detail
