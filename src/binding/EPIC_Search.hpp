// Answers the user's question with one solve or several: an end, a target, an interval, buckling, or
// an end of a transformed spectrum.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "EPIC_IntervalSearch.hpp"
#include "EPIC_Solves.hpp"
#include "EPIC_TransformedSearch.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class Search {
 public:
  using Answer = detail::Answer<Scalar, MV>;

  /// `startTime` is the wall time at which set-up began.
  Search(BoundProblem<Scalar, MV, OP>& bound, const Settings& settings, int nev, SolveHooks hooks,
         double startTime)
      : bound_(bound), settings_(settings), nev_(nev), solves_(bound, std::move(hooks), startTime) {}

  Answer run(const VectorSource& start) {
    solves_.startFrom(start);
    if (settings_.which.interval) return IntervalSearch(solves_, *settings_.which.interval, nev_).run();
    if (const auto& transformation = settings_.which.transformation)
      return TransformedSearch(solves_, *transformation, nev_).run();
    if (settings_.which.buckling) return loadFactors();
    std::optional<Split> split;
    SolveHooks hooks = solves_.hooks();
    hooks.progress = [&](const Anasazi::EPICProgress& step) {
      const bool goesOn = solves_.hooks().progress(step);
      if (goesOn && step.step == stepsToShow && bound_.hasExactInverse()) split = splitAt(step.eigenvalues);
      return goesOn && !split;
    };
    Report report = solves_.run(hooks);
    if (!split && (mayHaveMetRounding(report) || bound_.endsAtHighFloor(report)))
      split = splitAt(report.eigenvalues);
    if (split && bound_.takeOwnPreconditioner()) return inTwoParts(std::move(report), *split);
    std::vector<int> pairs = ascendingOrder(report.eigenvalues);
    if (!settings_.which.target) std::iota(pairs.begin(), pairs.end(), 0);
    if (settings_.listsMostWantedLast) std::reverse(pairs.begin(), pairs.end());
    return solves_.answerWith(std::move(report), pairs);
  }

 private:
  using Report = Anasazi::EPICReport;

  /// A positive load factor, or an outlier, shows in the Ritz values long before so many steps.
  static constexpr int stepsToShow = 30;

  /// The targets and the numbers of the outliers, and of the others.
  using Split = std::array<std::pair<double, int>, 2>;

  static bool mayHaveMetRounding(const Report& report) {
    const StopReason reason = report.stopReason;
    return reason == StopReason::RoundingFloor || reason == StopReason::Stagnation ||
           reason == StopReason::UselessPreconditioner;
  }

  // Rounding in hugely negative values, as from a singular potential, swamps the others in the same basis.
  std::optional<Split> splitAt(const std::vector<double>& values) {
    const int outliers = countOutliers(values);
    if (outliers == 0 || settings_.which.order != Which::SR || solves_.hooks().watchesPairs ||
        bound_.isConstrained() || static_cast<int>(values.size()) < nev_ || bound_.counter(true) == nullptr)
      return std::nullopt;
    const auto point = pointAfterOutliers(*bound_.counter(true), values);
    if (!point) return std::nullopt;
    return Split{{{values.front(), outliers}, {*point, nev_ - outliers}}};
  }

  Answer inTwoParts(Report first, const Split& parts) {
    keepPairs(first, {});
    first.stopReason = StopReason::Converged;
    first.certificate = Anasazi::EPICCertificate::Inertia;
    Answer whole{std::move(first), bound_.newVectors(nev_)};
    solves_.startFrom({});
    for (const auto& [target, count] : parts) {
      bound_.aimAt(target, count);
      const Report report = solves_.run(solves_.hooksAfter(whole.report));
      if (!whole.add(solves_.answerWith(report, ascendingOrder(report.eigenvalues)))) break;
    }
    whole.dropUnfilledColumns();
    if (whole.report.stopReason == StopReason::Converged)
      whole.report.message = sentence(nev_, " of ", nev_, " pairs converged.");
    return whole;
  }

  // The μ that are not negative crowd at zero, where the iteration would crawl. So if some wanted ones have
  // not turned negative in good time, a count says how many will.
  Answer loadFactors() {
    std::optional<long long> existing;
    SolveHooks hooks = solves_.hooks();
    hooks.progress = [&](Anasazi::EPICProgress step) {
      if (step.step == stepsToShow && !existing && !(step.eigenvalues.back() < 0))
        existing = countLoadFactors();
      const bool wantsTooMany = existing && *existing < static_cast<long long>(step.eigenvalues.size());
      toReciprocals(step.eigenvalues, -1);
      return solves_.hooks().progress(step) && !wantsTooMany;
    };
    Report report = solves_.run(hooks);
    if (existing && *existing < nev_) {
      keepPairs(report, {});
      report.stopReason = StopReason::Converged;
      if (*existing > 0) {
        bound_.resize(static_cast<int>(*existing));
        append(report, solves_.run(hooks));
      }
    }

    if (mayHaveMetRounding(report) && showsIndefiniteStiffness()) {
      report.stopReason = StopReason::IndefiniteMass;
      report.message = "its factorisation has a negative pivot.";
      report.converged.assign(report.converged.size(), false);
    }

    std::vector<int> pairs;
    for (const int j : ascendingOrder(report.eigenvalues)) {
      if (report.eigenvalues[j] < (report.converged[j] ? -report.errorEstimates[j] : 0)) pairs.push_back(j);
    }
    Answer answer = solves_.answerWith(std::move(report), pairs);
    toReciprocals(answer.report, -1);
    describeBuckling(answer.report);
    return answer;
  }

  std::optional<long long> countLoadFactors() {
    EigenvalueCounter* counter = bound_.counter(true);
    return counter == nullptr ? std::nullopt : counter->countBelow(-counter->nullWidth()).eigenvalues;
  }

  // Below 1/ε of a typical value, K_G − μA has the inertia of A.
  bool showsIndefiniteStiffness() {
    EigenvalueCounter* counter = bound_.counter(true);
    const double reach = std::pow(epsilon<Scalar>, -1.5);
    return counter != nullptr && counter->countBelow(-reach * counter->nullWidth()).eigenvalues > 0;
  }

  void describeBuckling(Report& report) const {
    const int found = static_cast<int>(report.eigenvalues.size());
    explainFailureOfBuckling(report);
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
  Solves<Scalar, MV, OP> solves_;
};

}  // namespace epic::detail
