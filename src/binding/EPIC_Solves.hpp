// The solves that answer one question, one after the other. Each is for what the problem is then aimed at.
#pragma once

#include <Teuchos_Time.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "EPIC_Answer.hpp"
#include "EPIC_BoundProblem.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class Solves {
 public:
  using Report = Anasazi::EPICReport;

  /// `startTime` is the wall time at which set-up began.
  Solves(BoundProblem<Scalar, MV, OP>& bound, SolveHooks hooks, double startTime)
      : bound_(bound), hooks_(std::move(hooks)), since_(startTime) {
    hooks_.counter = [&bound](bool isAskedFor) { return bound.counter(isAskedFor); };
  }

  BoundProblem<Scalar, MV, OP>& bound() const { return bound_; }
  const SolveHooks& hooks() const { return hooks_; }
  void startFrom(VectorSource start) { start_ = std::move(start); }

  /// Hooks whose steps are counted on from those of the whole, which outlives them.
  static SolveHooks after(const Report& whole, SolveHooks hooks) {
    hooks.progress = [&whole, next = hooks.progress](const auto& step) {
      return next(continued(whole, step));
    };
    return hooks;
  }
  SolveHooks hooksAfter(const Report& whole) const { return after(whole, hooks_); }

  /// The wall time that no report accounts for yet. The caller's then does.
  double takeSeconds() {
    const double before = std::exchange(since_, Teuchos::Time::wallTime());
    return since_ - before;
  }

  Report run(SolveHooks hooks) {
    // Lanczos starts afresh, so a warm start keeps the block steps.
    if (!hooks.watchesPairs && start_.columns < bound_.pairs()) hooks.invertsAt = bound_.shiftForLanczos();
    bool isCrawling = false;
    SolveHooks watched = hooks;
    watched.progress = [&](const Anasazi::EPICProgress& step) {
      if (!hooks.progress(step)) return false;
      isCrawling = step.iterations > patienceInside && !hooks.watchesPairs && bound_.hasInteriorInverse();
      return !isCrawling;
    };
    Report report = solveOnce(watched);
    const bool hasStalled = report.stopReason == StopReason::UselessPreconditioner ||
                            report.stopReason == StopReason::Stagnation ||
                            (report.stopReason == StopReason::Interrupted && isCrawling);
    const bool blamesMass = report.stopReason == StopReason::IndefiniteMass;
    const Wanted& wanted = bound_.wanted();
    if (report.eigenvalues.empty() || hooks.watchesPairs || wanted.isLargest() || wanted.buckling)
      return report;
    if (bound_.hasInverse() && !bound_.hasExactInverse() && bound_.endsAtHighFloor(report))
      return solveWithoutSharedNullVectors(hooks, std::move(report));
    if (!(hasStalled || blamesMass) || !(bound_.hasExactInverse() || bound_.hasInteriorInverse()))
      return report;
    return solveInverted(hooks, std::move(report), blamesMass);
  }

  /// These pairs of the last solve.
  Answer<Scalar, MV> answerWith(Report report, const std::vector<int>& pairs) const {
    keepPairs(report, pairs);
    Teuchos::RCP<MV> vectors = bound_.eigenvectors(pairs, report.eigenvalues);
    return {std::move(report), vectors};
  }

 private:
  /// With an exact inverse inside the spectrum, a pair usually takes 12 to 20 columns.
  static constexpr int patienceInside = 60;

  Report solveOnce(const SolveHooks& hooks) {
    Report report = bound_.engine().solve(start_, hooks, since_);
    since_ = Teuchos::Time::wallTime();
    return report;
  }

  // Inside the spectrum, and beside the null space of M, Rayleigh–Ritz on the pencil can feign values and
  // hold up the true ones. On the inverse these are the outermost.
  Report solveInverted(SolveHooks hooks, Report first, bool blamesMass) {
    EigenvalueCounter& counter = *bound_.counter(true);
    double near = bound_.wanted().centre();
    if (bound_.wanted().order != Which::SM) {
      const double least = *std::min_element(first.eigenvalues.begin(), first.eigenvalues.end());
      near = least - std::max(std::abs(least), counter.nullWidth());
      if (static_cast<int>(first.eigenvalues.size()) < bound_.pairs() || !std::isfinite(near)) return first;
    }
    if (blamesMass && !counter.countBelow(near).eigenvalues) return first;
    hooks.invertsAt = bound_.invertNear(near);
    hooks.hasStalled = true;
    supersede(first, solveOnce(after(first, hooks)));
    return first;
  }

  // In block steps a vector can grow along the directions on which A and M both vanish, and its rounding with
  // it. The inverse leaves those out. If the floor is the problem's own, that gains nothing.
  Report solveWithoutSharedNullVectors(const SolveHooks& hooks, Report first) {
    const double floor = largestResidual(first);
    const auto found = bound_.leadingRitzVectors(bound_.pairs());
    Report whole = solveInverted(hooks, std::move(first), false);
    if (whole.stopReason == StopReason::Interrupted ||
        (whole.stopReason == StopReason::Converged && largestResidual(whole) <= floor))
      return whole;
    start_ = bound_.source(found);
    bound_.resize(bound_.pairs());
    supersede(whole, solveOnce(after(whole, hooks)));
    return whole;
  }

  BoundProblem<Scalar, MV, OP>& bound_;
  SolveHooks hooks_;
  /// The wall time up to which the reports so far account.
  double since_;
  VectorSource start_;
};

}  // namespace epic::detail
