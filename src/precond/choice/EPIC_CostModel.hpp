// What each way of going on would cost. It reads sizes and never a clock, so all ranks and all runs agree.
#pragma once

#include "EPIC_Plan.hpp"
#include "EPIC_Survey.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::detail {

/// Costs are of the slowest rank, its messages included, in about the nanoseconds of one core; only their
/// ratios matter.
class CostModel {
 public:
  explicit CostModel(const PencilTraits& traits);

  /// Everything that a column costs outside T: A, M, and the passes over the basis.
  double algebra(int basisSize) const;
  /// On a GPU, most of that goes to launching the kernels, however many columns they take.
  bool waitsForLaunches(int basisSize) const;
  /// One step of conjugate gradients, without its preconditioner.
  double innerStep() const;
  double ordering() const;
  double partitioning() const;
  /// What a column would save if the rows were partitioned.
  double lostToLayout(const Plan& plan, int basisSize) const;

  /// The size is that of the factor, and is read only if the plan has one.
  double setUp(const Plan& plan, const FactorSize& size) const;
  /// One column, in a block of this width.
  double apply(const Plan& plan, const FactorSize& size, int width) const;
  /// In MiB, on the rank that needs most.
  double memory(const Plan& plan, const FactorSize& size) const;

  /// A guess at the factor from the graph's growth, to tell whether an ordering is worth finding.
  FactorSize guessFactor() const;

 private:
  PencilTraits traits_;
};

}  // namespace epic::detail
