// The search for an eigenvalue that the iteration has missed.
//
// A small residual cannot show one. So the pairs found are frozen, and a new random vector is iterated
// M-orthogonally to them. If its value passes the last of theirs, one was missed. If it settles first, its
// part along any missed vector is at most residual / gap, although the iteration amplifies that part most.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "solver/subspace/EPIC_Residuals.hpp"

namespace epic::detail {

enum class GuardResult { Passed, Missed, Inconclusive, Interrupted };

/// Steps that filter a random block find as many copies of a value as they are wide, and no more. While a
/// cluster takes up at most half that width, no copy can have lagged out of sight but by a rare chance.
template <class Number>
bool mayHideACopy(const std::vector<Measurement<Number>>& found, int width) {
  // Values further apart than this had to be told apart for their residuals to fall so low.
  const Number resolution = std::pow(epsilon<Number>, Number(-0.25));
  const std::size_t most = width / 2;
  for (std::size_t j = most; j < found.size(); ++j) {
    const Measurement<Number>& first = found[j - most];
    if (std::abs(found[j].value - first.value) <= resolution * (first.residual + found[j].residual))
      return true;
  }
  return false;
}

template <class Scalar>
class Guard {
 public:
  using Number = Real<Scalar>;

  struct Findings {
    int count = 0;
    /// How far off the last value may be, and the `residual` at which it passed.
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
  Number settledResidual(Number value, Number firstResidual) const;

  Operators<Scalar>& operators_;
  SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
  Findings findings_;
  std::function<bool()> proceed_;
  Wanted which_;
  RitzPairs<Scalar> found_;
};

}  // namespace epic::detail
