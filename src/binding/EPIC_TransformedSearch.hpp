// ARPACK's modes: the values that lie at an end of a transformed spectrum.
#pragma once

#include <algorithm>
#include <utility>

#include "EPIC_Solves.hpp"
#include "solver/spectrum/EPIC_Slices.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class TransformedSearch {
 public:
  using Answer = detail::Answer<Scalar, MV>;

  TransformedSearch(Solves<Scalar, MV, OP>& solves, const Transformation& transformation, int nev)
      : solves_(solves), bound_(solves.bound()), transformation_(transformation), nev_(nev) {}

  Answer run() {
    const bool isOnValue = solveAt(transformation_.shift) != transformation_.shift;
    if (isOnValue || isSwamped()) solveBesideShift();
    if (transformation_.isBuckling) {
      toReciprocals(report_, 1);
      explainFailureOfBuckling(report_);
    }
    const std::vector<int> pairs = ascendingOrder(report_.eigenvalues);
    return solves_.answerWith(std::move(report_), pairs);
  }

 private:
  /// Returns the shift that was used, which is lower if A − shift·M is singular.
  double solveAt(double shift) {
    Transformation moved = transformation_;
    moved.shift = bound_.invertAt(shift, nev_);
    bound_.transform(moved, nev_);
    solve();
    return moved.shift;
  }

  void solve() {
    SolveHooks hooks = solves_.hooksAfter(report_);
    if (transformation_.isBuckling) {
      hooks.progress = [next = hooks.progress](Anasazi::EPICProgress step) {
        toReciprocals(step.eigenvalues, 1);
        return next(step);
      };
    }
    keepPairs(report_, {});
    append(report_, solves_.run(hooks));
  }

  bool isSwamped() const {
    const StopReason reason = report_.stopReason;
    return reason != StopReason::Converged && reason != StopReason::Interrupted &&
           reason != StopReason::IterationLimit;
  }

  // With the shift on or beside a value, that value's rounding swamps the others in the inverse. The nearest
  // values need no inverse that is exact, and any shift in the same gap has the same values on each side.
  void solveBesideShift() {
    const bool wantsNearest = transformation_.order == Which::LM;
    if ((wantsNearest && transformation_.offset != 0) || solves_.hooks().watchesPairs ||
        !bound_.takeOwnPreconditioner())
      return;
    const double shift = transformation_.shift;
    const auto most = bound_.mostPairs();
    for (int count = wantsNearest ? nev_ : std::min(2 * nev_, most);; count = std::min(2 * count, most)) {
      bound_.aimAt(shift, count);
      solve();
      if (wantsNearest) return;
      const auto middle = middleOfGap(report_.eigenvalues, shift, bound_.counter(true)->nullWidth());
      if (!middle && count < most && report_.stopReason == StopReason::Converged) continue;
      solveAt(middle.value_or(shift));
      return;
    }
  }

  Solves<Scalar, MV, OP>& solves_;
  BoundProblem<Scalar, MV, OP>& bound_;
  Transformation transformation_;
  int nev_;
  Anasazi::EPICReport report_;
};

}  // namespace epic::detail
