// ARPACK's modes: the values that lie at an end of a transformed spectrum.
#pragma once

#include <algorithm>
#include <utility>

#include "EPIC_Solves.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class TransformedSearch {
 public:
  using Answer = detail::Answer<Scalar, MV>;

  TransformedSearch(Solves<Scalar, MV, OP>& solves, const Transformation& transformation, int nev)
      : solves_(solves), bound_(solves.bound()), transformation_(transformation), nev_(nev) {}

  Answer run() {
    const bool isInverted = bound_.invertAt(transformation_.shift, nev_);
    if (isInverted) {
      bound_.transform(transformation_, nev_);
      solve();
    }
    std::vector<int> pairs = ascendingOrder(report_.eigenvalues);
    if (!isInverted || (hasFailed() && !solves_.hooks().watchesPairs && bound_.takeOwnPreconditioner()))
      pairs = searchNearest();
    if (transformation_.isBuckling) {
      toReciprocals(report_, 1);
      explainFailureOfBuckling(report_);
    }
    std::stable_sort(pairs.begin(), pairs.end(),
                     [&](int i, int j) { return report_.eigenvalues[i] < report_.eigenvalues[j]; });
    return solves_.answerWith(std::move(report_), pairs);
  }

 private:
  /// Together they bound the search among the nearest values.
  static constexpr int spareValues = 100;
  static constexpr int valuesPerPair = 8;

  void solve() {
    SolveHooks hooks = solves_.hooksAfter(report_);
    if (transformation_.isBuckling) {
      hooks.progress = [next = hooks.progress](Anasazi::EPICProgress step) {
        toReciprocals(step.eigenvalues, 1);
        return next(step);
      };
    }
    supersede(report_, solves_.run(hooks));
  }

  bool hasFailed() const {
    const StopReason reason = report_.stopReason;
    return reason != StopReason::Converged && reason != StopReason::Interrupted &&
           reason != StopReason::IterationLimit;
  }

  // Rounding swamps the transformed problem if the shift lies beside a value, or a wanted value lies beside
  // the infinite ones. A target needs no exact inverse, so more and more of the nearest values are found
  // instead.
  std::vector<int> searchNearest() {
    const long long all = bound_.counter(true)->mostEigenvalues();
    const auto most = static_cast<int>(std::max<long long>(
        nev_, std::min<long long>({all, bound_.mostPairs(), spareValues + 1LL * valuesPerPair * nev_})));
    for (int count = nev_;; count = std::min(2 * count, most)) {
      bound_.aimAt(transformation_.shift, count);
      solve();
      if (report_.stopReason != StopReason::Converged) {
        if (count == nev_ || !hasFailed()) return {};
        break;
      }
      std::vector<int> pairs = wantedAmongNearest(transformation_, report_, nev_, count == all);
      report_.message = sentence(nev_, " of ", nev_, " pairs converged.");
      if (!pairs.empty()) return pairs;
      if (count == most) break;
    }
    report_.stopReason = StopReason::RoundingFloor;
    report_.message =
        "Rounding spoils the transformed problem, and the values that were found near the target do not hold "
        "all the wanted ones.";
    return {};
  }

  Solves<Scalar, MV, OP>& solves_;
  BoundProblem<Scalar, MV, OP>& bound_;
  Transformation transformation_;
  int nev_;
  Anasazi::EPICReport report_;
};

}  // namespace epic::detail
