// What the ladder asks of the code that holds the matrices. Each call is collective, and ends alike on all
// ranks.
#pragma once

#include <optional>
#include <string>

#include "../direct/EPIC_Elimination.hpp"

namespace epic::detail {

enum class Rung { None, Diagonal, Multigrid, MueLu, Ifpack2, Cholesky, Amesos2 };

struct BuildOutcome {
  enum class Status { Built, NotDefinite, Failed };
  Status status = Status::Built;
  std::string cause;
};

class RungBuilder {
 public:
  virtual ~RungBuilder() = default;

  /// Frees the present T, which leaves the identity, and builds one from A − shift·M. With `refuseSingular`
  /// a matrix that is definite only by rounding counts as not definite.
  virtual BuildOutcome build(Rung rung, double shift, bool refuseSingular) = 0;

  /// Doubles the degree of the cycle's smoother. False where T has none that can change.
  virtual bool doubleSmoothing() = 0;

  /// Puts up to so many steps of conjugate gradients around T.
  virtual void setInnerSteps(int steps) = 0;

  /// The steps that conjugate gradients with T take to gain four digits on a random vector, at most `limit`.
  /// A run that is cut short counts as the steps that it would take at its rate.
  virtual double measureInnerSteps(int limit) = 0;

  /// Finds the ordering, once. Empty if the matrix is too large even for that.
  virtual std::optional<FactorSize> analyse() = 0;
};

}  // namespace epic::detail
