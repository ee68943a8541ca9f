// The search for an eigenvalue that the iteration has missed.
//
// A small residual cannot show one. So the pairs found are frozen, and a new random vector is iterated
// M-orthogonally to them. If its value passes the last of theirs, one was missed. If it settles first, its
// part along any missed vector is at most residual / gap, although the iteration amplifies that part most.
#pragma once

#include <functional>

#include "EPIC_Residuals.hpp"

namespace epic::detail {

enum class GuardResult { Passed, Missed, Inconclusive, Interrupted };

template <class Scalar>
class Guard {
 public:
  using Number = Real<Scalar>;

  struct Findings {
    int count = 0;
    /// How far off the last value may be, and the `distance` at which it passed.
    Number doubt = 0;
    Number goal = 0;
    /// A count has shown that a value is missing, so the probe is not let go before it can get no better.
    bool oneIsMissing = false;
  };

  /// The space has just been compressed. `proceed` is asked after each step.
  Guard(Operators<Scalar>& operators, SearchSpace<Scalar>& space, Residuals<Scalar>& residuals,
        const Findings& findings, std::function<bool()> proceed);

  /// Leaves the space with the missed direction added, or else with the found vectors alone, unchanged.
  GuardResult run(long long mostSteps);

 private:
  GuardResult probe(const Wanted& direction, long long mostSteps);
  bool startProbe();
  bool showsMissedValue(const Measurement<Number>& measurement) const;
  Number settledDistance(Number value, Number firstDistance) const;

  Operators<Scalar>& operators_;
  SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  Findings findings_;
  std::function<bool()> proceed_;
  Wanted which_;
  RitzPairs<Scalar> found_;
};

}  // namespace epic::detail
