// Which T to start with, and when to move to another or to shift it. It knows no Tpetra.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_ConvergenceMeter.hpp"
#include "EPIC_CostModel.hpp"
#include "EPIC_PreconditionerControl.hpp"
#include "EPIC_PreconditionerSettings.hpp"
#include "EPIC_RungBuilder.hpp"
#include "EPIC_Shift.hpp"
#include "EPIC_Survey.hpp"

namespace epic::detail {

class Ladder {
 public:
  Ladder(const PreconditionerSettings& settings, PreconditionerTarget target, const PencilTraits& traits,
         RungBuilder& builder);

  /// Builds the first T. False, with a warning, if the solve should go without.
  bool start();

  bool adapt(const IterationProgress& progress);
  PreconditionerSummary summary() const;

  /// The warnings so far, which later summaries then leave out.
  std::vector<std::string> takeWarnings() { return std::exchange(warnings_, {}); }

 private:
  // Choosing the first T.
  bool startAutomatically(double shift);
  double expectedCycles() const;

  // Changing it. Each is true if it did.
  bool recover(const LowSpectrum& spectrum);
  bool improve(const IterationProgress& progress, const LowSpectrum& spectrum);
  bool factorInstead(const IterationProgress& progress, const LowSpectrum& spectrum, double costOfStaying);
  bool strengthenCycle();
  bool tryIncompleteFactor(double& innerSteps);
  bool moveTo(Rung rung, double shift, double backOff, const std::string& why);

  /// Lowers the shift, first by `backOff` and then by more and more, until A − σM is definite.
  bool build(Rung rung, double shift, double backOff);
  bool goWithout(const std::string& why);

  /// What a factorisation and so many columns would cost; infinite if that is over `limit` or over the
  /// budget.
  double costOfFactoring(double columns, int basisSize, int width, double limit);
  double costOfBuilding() const;
  double costOfApplying(int width) const;
  /// Ritz values say where to shift only if it is M itself that is subtracted.
  bool mayShift() const { return !givenShift_ && traits_.massIsKnown; }
  bool isFactored() const { return rung_ == Rung::Cholesky || rung_ == Rung::Amesos2; }
  std::string name() const;
  void note(const std::string& why);

  PreconditionerType type_;
  std::optional<double> givenShift_;
  double memoryBudget_;
  bool wantsMultigrid_;
  bool hasNearNullSpace_;
  Rung directRung_;
  PreconditionerTarget target_;
  PencilTraits traits_;
  CostModel cost_;
  RungBuilder& builder_;

  Rung rung_ = Rung::None;
  double shift_ = 0;
  int smoothing_ = 1;
  int innerSteps_ = 0;
  /// The present T has been tried in conjugate gradients, and made as strong as that showed to be useful.
  bool tuned_ = false;
  std::optional<FactorSize> factorSize_;
  bool mayFactor_ = true;

  ConvergenceMeter meter_;
  long long columns_ = 0;
  double spent_ = 0;
  int changes_ = 0;
  std::string reason_;
  std::vector<std::string> warnings_;
};

}  // namespace epic::detail
