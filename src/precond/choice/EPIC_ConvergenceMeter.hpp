// How fast the iteration converges with the present T.
#pragma once

#include <deque>

#include "precond/EPIC_PreconditionerControl.hpp"

namespace epic::detail {

class ConvergenceMeter {
 public:
  /// After each step. `progress.ritzValues` is not empty.
  void observe(const IterationProgress& progress);

  /// Enough steps have been seen for the figures below to mean something.
  bool isReady() const;

  /// The steps that one pair takes from start to finish at the recent rate.
  double stepsPerPair() const;

  /// The columns still to go through T, if one pair takes so many steps.
  static double columnsLeft(const IterationProgress& progress, double stepsPerPair);

  /// How far the lowest Ritz value has fallen in the last few steps.
  double recentFall() const { return lowest_.front() - lowest_.back(); }

 private:
  /// The logarithm of the factor by which each recent step cut the leading residual.
  std::deque<double> gains_;
  std::deque<double> lowest_;
  int settled_ = -1;
  double residual_ = 0;
};

}  // namespace epic::detail
