// Answers the user's question with one solve or several: an end, a target, an interval or buckling.
#pragma once

#include <Teuchos_Time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "EPIC_BoundProblem.hpp"
#include "solver/EPIC_Reports.hpp"
#include "solver/EPIC_Slices.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class Search {
 public:
  struct Answer {
    Anasazi::EPICReport report;
    /// One for each of the report's values; null if there are none.
    Teuchos::RCP<MV> vectors;
  };

  /// `startTime` is the wall time at which set-up began.
  Search(BoundProblem<Scalar, MV, OP>& bound, const Settings& settings, int nev, SolveHooks hooks,
         double startTime)
      : bound_(bound), settings_(settings), nev_(nev), hooks_(std::move(hooks)), since_(startTime) {
    hooks_.counter = [&bound](bool isAskedFor) { return bound.counter(isAskedFor); };
  }

  Answer run(const VectorSource& start) {
    start_ = start;
    if (settings_.which.interval) return inInterval(*settings_.which.interval);
    if (settings_.which.buckling) return loadFactors();
    Anasazi::EPICReport report = solve(hooks_);
    if (const auto point = pointToSplitAt(report)) return inTwoParts(std::move(report), *point);
    std::vector<int> pairs = ascendingOrder(report.eigenvalues);
    if (!settings_.which.target) std::iota(pairs.begin(), pairs.end(), 0);
    if (settings_.listsMostWantedLast) std::reverse(pairs.begin(), pairs.end());
    return answerWith(std::move(report), pairs);
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;
  using Report = Anasazi::EPICReport;

  /// A positive load factor shows in the Ritz values long before so many steps.
  static constexpr int stepsToShow = 30;

  Report solve(const SolveHooks& hooks) {
    Report report = solveOnce(hooks);
    const bool hasStalled =
        report.stopReason == StopReason::UselessPreconditioner || report.stopReason == StopReason::Stagnation;
    const bool blamesMass = report.stopReason == StopReason::IndefiniteMass;
    const Wanted& wanted = bound_.wanted();
    if (!(hasStalled || blamesMass) || report.eigenvalues.empty() || !bound_.hasExactInverse() ||
        hooks.watchesPairs || wanted.isLargest() || wanted.buckling)
      return report;
    return solveInverted(hooks, std::move(report), blamesMass);
  }

  // Inside the spectrum, and beside the null space of M, Rayleigh–Ritz on the pencil can feign values and
  // hold up the true ones. On the inverse these are the outermost.
  Report solveInverted(SolveHooks hooks, Report first, bool blamesMass) {
    const int nev = static_cast<int>(first.eigenvalues.size());
    const double least = *std::min_element(first.eigenvalues.begin(), first.eigenvalues.end());
    EigenvalueCounter& counter = *bound_.counter(true);
    const double near = bound_.wanted().order == Which::SM
                            ? bound_.wanted().centre()
                            : least - std::max(std::abs(least), counter.nullWidth());
    if (nev < bound_.pairs() || !std::isfinite(near) || (blamesMass && !counter.countBelow(near).eigenvalues))
      return first;
    hooks.progress = [&, next = hooks.progress](const auto& step) { return next(continued(first, step)); };
    hooks.invertsAt = bound_.invertNear(near, nev);
    const Report second = solveOnce(hooks);
    keepPairs(first, {});
    append(first, second);
    return first;
  }

  std::optional<double> pointToSplitAt(const Report& report) {
    const StopReason reason = report.stopReason;
    const bool mayBeRounding = reason == StopReason::RoundingFloor || reason == StopReason::Stagnation ||
                               reason == StopReason::UselessPreconditioner;
    if (!mayBeRounding || settings_.which.order != Which::SR || hooks_.watchesPairs ||
        bound_.isConstrained() || static_cast<int>(report.eigenvalues.size()) < nev_ ||
        !bound_.hasExactInverse() || countOutliers(report) == 0)
      return std::nullopt;
    return pointAfterOutliers(*bound_.counter(true), report);
  }

  // Rounding in hugely negative values, as from a singular potential, swamps the others in the same basis.
  Answer inTwoParts(Report first, double point) {
    const int outliers = countOutliers(first);
    const std::array parts{std::pair(first.eigenvalues.front(), outliers), std::pair(point, nev_ - outliers)};
    keepPairs(first, {});
    first.stopReason = StopReason::Converged;
    first.certificate = Anasazi::EPICCertificate::Inertia;
    Answer whole{std::move(first), bound_.newVectors(nev_)};
    start_ = {};
    for (const auto& [target, count] : parts) {
      bound_.aimAt(target, count);
      if (!addPart(whole, solve(hooksAfter(whole.report)), {})) break;
    }
    keepFilledColumns(whole);
    if (whole.report.stopReason == StopReason::Converged)
      whole.report.message = sentence(nev_, " of ", nev_, " pairs converged.");
    return whole;
  }

  /// Adds these pairs, or all in ascending order. False if the solve failed.
  bool addPart(Answer& whole, Report report, const std::optional<std::vector<int>>& chosen) {
    const std::vector<int> pairs = chosen.value_or(ascendingOrder(report.eigenvalues));
    const Answer part = answerWith(std::move(report), pairs);
    const auto columns = columnRange(static_cast<int>(whole.report.eigenvalues.size()), part.report);
    if (!columns.empty()) MVT::SetBlock(*part.vectors, columns, *whole.vectors);
    append(whole.report, part.report);
    return whole.report.stopReason == StopReason::Converged;
  }

  static void keepFilledColumns(Answer& whole) {
    const int found = static_cast<int>(whole.report.eigenvalues.size());
    if (whole.vectors.is_null() || found == MVT::GetNumberVecs(*whole.vectors)) return;
    whole.vectors = found == 0 ? Teuchos::null : MVT::CloneCopy(*whole.vectors, columnRange(0, whole.report));
  }

  Report solveOnce(const SolveHooks& hooks) {
    Report report = bound_.engine().solve(start_, hooks, since_);
    since_ = Teuchos::Time::wallTime();
    return report;
  }

  Answer answerWith(Report report, const std::vector<int>& pairs) {
    keepPairs(report, pairs);
    Teuchos::RCP<MV> vectors = bound_.eigenvectors(pairs, report.eigenvalues);
    return {std::move(report), vectors};
  }

  SolveHooks hooksAfter(const Report& whole) const {
    SolveHooks hooks = hooks_;
    hooks.progress = [this, &whole](const auto& step) { return hooks_.progress(continued(whole, step)); };
    return hooks;
  }

  Answer inInterval(Interval interval) {
    EigenvalueCounter* counter = bound_.isConstrained() ? nullptr : bound_.counter(true);
    Slicing slicing{{}, 0, bound_.isConstrained() ? "a count knows nothing of auxiliary vectors" : noEntries};
    if (counter != nullptr) slicing = cutIntoSlices(*counter, interval, counter->mostVectors());
    Answer whole;
    Report& report = whole.report;
    if (slicing.massIsIndefinite) {
      report.stopReason = StopReason::IndefiniteMass;
      report.message = slicing.whyNot + ".";
      return whole;
    }
    if (!slicing.whyNot.empty()) return inIntervalUncounted(interval, slicing.whyNot);

    report.stopReason = StopReason::Converged;
    report.certificate = Anasazi::EPICCertificate::Inertia;
    report.setupSeconds = Teuchos::Time::wallTime() - since_;
    since_ += report.setupSeconds;
    if (slicing.values > 0) whole.vectors = bound_.newVectors(slicing.values);
    for (const Slice& slice : slicing.slices) {
      bound_.aimAt(slice.bounds.middle(), slice.values);
      SolveHooks hooks = hooksAfter(report);
      hooks.holdsExactly = slice.bounds;
      Report ofSlice = solve(hooks);
      const std::vector<int> pairs = pairsIn(interval, ofSlice, slice.bounds);
      start_ = {};
      if (!addPart(whole, std::move(ofSlice), pairs)) break;
    }
    const int found = static_cast<int>(report.eigenvalues.size());
    keepFilledColumns(whole);
    report.message =
        report.stopReason == StopReason::Converged
            ? sentence("The interval holds ", found, found == 1 ? " eigenvalue." : " eigenvalues.")
            : sentence("Of the interval's ", slicing.values, " eigenvalues, ", found,
                       " were reached. In the last slice: ", report.message);
    return whole;
  }

  static std::vector<int> columnRange(int first, const Report& report) {
    std::vector<int> columns(report.eigenvalues.size());
    std::iota(columns.begin(), columns.end(), first);
    return columns;
  }

  /// Twice as many values nearest the middle each time, until one of them lies outside.
  Answer inIntervalUncounted(Interval interval, const std::string& whyNot) {
    Report whole;
    const auto most =
        static_cast<int>(std::min<std::int64_t>(bound_.freeRows(), std::numeric_limits<int>::max() / 2));
    for (int nev = std::min(nev_, most);; nev = std::min(2 * nev, most)) {
      bound_.aimAt(interval.middle(), nev);
      Report last = solve(hooksAfter(whole));
      const std::vector<int> pairs = pairsIn(interval, last);
      keepPairs(whole, {});
      append(whole, last);
      const bool havePassed =
          last.stopReason == StopReason::Converged || last.stopReason == StopReason::Unconfirmed;
      if (havePassed && static_cast<int>(pairs.size()) == nev && nev < most) continue;
      if (last.stopReason == StopReason::Converged) {
        if (last.certificate == Anasazi::EPICCertificate::None)
          whole.warnings.push_back("No count confirms the list: " + whyNot + ".");
        whole.message = sentence(pairs.size(), " eigenvalues were found in the interval.");
      }
      return answerWith(std::move(whole), pairs);
    }
  }

  // The μ that are not negative crowd at zero, where the iteration would crawl. So if some wanted ones have
  // not turned negative in good time, a count says how many will.
  Answer loadFactors() {
    std::optional<long long> existing;
    SolveHooks hooks = hooks_;
    hooks.progress = [&](Anasazi::EPICProgress step) {
      if (step.step == stepsToShow && !existing && !(step.eigenvalues.back() < 0))
        existing = countLoadFactors();
      const bool wantsTooMany = existing && *existing < static_cast<long long>(step.eigenvalues.size());
      toLoadFactors(step.eigenvalues);
      return hooks_.progress(step) && !wantsTooMany;
    };
    Report report = solve(hooks);
    if (existing && *existing < nev_) {
      keepPairs(report, {});
      report.stopReason = StopReason::Converged;
      if (*existing > 0) {
        bound_.resize(static_cast<int>(*existing));
        append(report, solve(hooks));
      }
    }

    std::vector<int> pairs;
    for (const int j : ascendingOrder(report.eigenvalues)) {
      if (report.eigenvalues[j] < (report.converged[j] ? -report.errorEstimates[j] : 0)) pairs.push_back(j);
    }
    Answer answer = answerWith(std::move(report), pairs);
    toLoadFactors(answer.report);
    describeBuckling(answer.report);
    return answer;
  }

  std::optional<long long> countLoadFactors() {
    EigenvalueCounter* counter = bound_.counter(true);
    return counter == nullptr ? std::nullopt : counter->countBelow(-counter->nullWidth()).eigenvalues;
  }

  void describeBuckling(Report& report) const {
    const int found = static_cast<int>(report.eigenvalues.size());
    if (report.stopReason == StopReason::IndefiniteMass) {
      report.message = "Buckling needs a positive definite A, which takes the place of M: " + report.message;
    }
    const bool hasEnded =
        report.stopReason == StopReason::Converged || report.stopReason == StopReason::RoundingFloor;
    if (found == nev_ || !hasEnded) return;
    report.stopReason = StopReason::TooFewEigenvalues;
    report.message = found == 0
                         ? "There is no positive load factor: this load does not buckle the structure."
                         : sentence(nev_, " load factors were asked for, but only ", found, " are positive.");
  }

  BoundProblem<Scalar, MV, OP>& bound_;
  const Settings& settings_;
  int nev_;
  SolveHooks hooks_;
  /// The wall time up to which the reports so far account.
  double since_;
  VectorSource start_;
};

}  // namespace epic::detail
