// What the controller asks of the code that holds the matrices. Each call is collective, and ends alike on
// all ranks. Those that take long may throw Interruption.
#pragma once

#include <optional>
#include <string>

#include "EPIC_PreconditionerControl.hpp"
#include "direct/EPIC_Factorization.hpp"
#include "precond/choice/EPIC_Plan.hpp"

namespace epic::detail {

struct BuildOutcome {
  /// NotDefinite also stands for an interior shift that is an eigenvalue.
  enum class Status { Built, NotDefinite, Failed, Unsupported };

  Status status = Status::Built;
  std::string cause = {};
  /// The eigenvalues below the shift, where the factorisation has counted them.
  std::optional<long long> below = {};
  /// Something that the user should know about a T that was built.
  std::string warning = {};
};

class PreconditionerBuilder {
 public:
  virtual ~PreconditionerBuilder() = default;

  /// Frees the present T, which leaves the identity, and sets up the planned one.
  virtual BuildOutcome build(const Plan& plan) = 0;

  /// Frees the present T and the ordering, and moves the rows to the ranks of their neighbours. Once at most.
  virtual void partition() = 0;

  /// Applies the inner steps of a plan that has been set up.
  virtual void adjust(const Plan& plan) = 0;

  /// Lets a T that can follow the Ritz values at no cost do so.
  virtual void follow(const IterationProgress& /*progress*/) {}

  /// The steps that conjugate gradients with T take to gain four digits on a random vector.
  /// A run that is cut short counts as the steps that it would take at its rate.
  virtual double measureInnerSteps() = 0;

  /// Finds the ordering, once. Empty if the matrix is too large even for that.
  virtual std::optional<FactorSize> analyse() = 0;

  /// After analyse(). T stays as it is.
  virtual Count countBelow(double value) = 0;
};

}  // namespace epic::detail
