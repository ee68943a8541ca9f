// Carries out the choice of T: builds what is chosen, learns from what fails, and keeps the record.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_PreconditionerBuilder.hpp"
#include "precond/choice/EPIC_Choice.hpp"
#include "precond/choice/EPIC_ConvergenceMeter.hpp"
#include "precond/choice/EPIC_MovingShift.hpp"

namespace epic::detail {

class Controller {
 public:
  /// The settings have a memory budget.
  Controller(const PreconditionerSettings& settings, PreconditionerTarget target, const PencilTraits& traits,
             PreconditionerBuilder& builder);

  /// Builds the first T. False, with a warning, if the solve should go without.
  bool start();

  /// Gets ready for another solve, on matrices of the same pattern. True if T was made anew.
  bool update(const PencilTraits& traits, const PreconditionerTarget& target, bool hasSameValues);

  /// Ends the set-up of a solve, whose vectors may then lie on the rows of T.
  void fixRows();

  // See PreconditionerControl.
  bool adapt(const IterationProgress& progress);
  void aimAt(double target, int nev);
  void invertAt(double shift, int nev);
  void closeWindow();
  bool hasServedBefore() const { return solves_ > 1; }
  bool mayWaiveGuard() const { return isGuardWorthWaiving(known_, plan_); }
  Count countBelow(double value);
  long long mostEigenvalues() const;
  Interval spectrumBounds() const;
  bool countsCheaply() const { return isCountCheap(known_, plan_); }
  int freeWidth() const { return chooseWidth(known_, plan_); }
  bool favoursLanczos() const { return isLanczosCheaper(known_, plan_); }
  RankSplit splitRanks(int slices) const { return {chooseGroups(known_, slices), known_.memoryBudget}; }
  bool servesLeast() const {
    return plan_.kind != Kind::None && plan_.kind != Kind::MueLu && !plan_.interior;
  }
  bool isFactored() const { return plan_.isFactored(); }
  PreconditionerSummary summary() const;

  /// The warnings so far, which later summaries then leave out.
  std::vector<std::string> takeWarnings() { return std::exchange(warnings_, {}); }

 private:
  /// Goes without T if the work is interrupted, and is then false. The solve ends at its next step.
  bool finishes(const std::function<void()>& work);
  bool reconsider(const ConvergenceState& convergence);
  void renew(bool prefersFactor);
  void moveShift(const MovedShift& moved);
  /// With the sign that the caller's own pencil has.
  Plan asReported(Plan plan) const;
  Count countIfItFits(double value);
  /// Finds out what the choice asks for, until it has decided.
  Decision decide(const std::function<Decision()>& choose);
  void analyse();
  void climbFromNothing(const std::function<Decision()>& choose);
  void partitionFor(const Plan& plan);
  bool adopt(const Decision& decision);
  /// Lowers the shift, first by `backOff` and then by more and more, until A − σM is definite.
  BuildOutcome setUp(Plan& plan, double backOff, std::optional<long long> mostBelow = {});
  void note(const Decision& decision);

  Situation known_;
  CostModel cost_;
  PreconditionerBuilder& builder_;

  /// The T that the iteration was given last, and the one that the builder holds.
  Plan plan_;
  Plan built_;
  /// While the shift moves with a window: the T to return to, and the pairs that the present one is for.
  std::optional<Plan> beforeMoves_;
  int servedUpTo_ = 0;
  /// A count has shown that the target lies above all eigenvalues.
  bool isAboveAll_ = false;

  ConvergenceMeter meter_;
  SequenceCosts costs_;
  int solves_ = 1;
  long long columns_ = 0;
  int changes_ = 0;
  std::string reason_;
  std::vector<std::string> warnings_;
};

}  // namespace epic::detail
