// How the solver talks to a T that this library builds, and may strengthen or shift as the solve goes on.
#pragma once

#include <string>
#include <vector>

namespace epic::detail {

/// What the iteration has shown so far. The same on all ranks.
struct IterationProgress {
  /// The finite Ritz values that the basis keeps, ascending: the wanted ones, then some spare ones.
  std::vector<double> ritzValues;
  int wanted = 0;
  /// The leading pairs that need no more work.
  int settled = 0;
  /// ‖Ax − θMx‖ / ‖Mx‖ of the first pair that is not settled, and the value at which it will be.
  double residual = 0;
  double residualGoal = 0;
  /// Columns through T in this solve, and in the step just taken.
  long long columns = 0;
  int stepWidth = 0;
  /// The mean number of columns in the basis, which sets the cost of the algebra around T.
  int basisSize = 0;
  /// T gave no new direction in the step just taken, or gave values that are not finite.
  bool failed = false;
};

struct PreconditionerSummary {
  std::string name;
  /// Why this one, with each change made during the solve.
  std::string reason;
  /// T approximates (A − shift·M)⁻¹.
  double shift = 0;
  /// Something asked for or usually used could not be built. Printed at Warnings verbosity.
  std::vector<std::string> warnings;
};

class PreconditionerControl {
 public:
  virtual ~PreconditionerControl() = default;

  /// Called once after each step, on all ranks. True when T has changed; the search space is kept.
  virtual bool adapt(const IterationProgress& progress) = 0;

  virtual PreconditionerSummary summary() const = 0;
};

}  // namespace epic::detail
