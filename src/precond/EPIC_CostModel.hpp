// What each way of going on would cost. It reads sizes and never a clock, so all ranks and all runs agree.
#pragma once

#include "../direct/EPIC_Elimination.hpp"
#include "EPIC_Survey.hpp"

namespace epic::detail {

/// Costs are of the slowest rank, in about the nanoseconds of one core; only their ratios matter.
class CostModel {
 public:
  explicit CostModel(const PencilTraits& traits) : traits_(traits) {}

  /// Everything that a column costs outside T: A, M, and the passes over the basis.
  double algebra(int basisSize) const {
    const double bases = traits_.massEntries > 0 ? 1.5 : 1;
    return shared(traits_.rows * (12 + 0.7 * bases * basisSize) +
                  1.2 * (traits_.entries + traits_.massEntries));
  }

  double diagonal() const { return shared(3 * traits_.rows); }
  double multigridSetup() const { return 1e7 + shared(800 * traits_.rows + 200 * traits_.entries); }
  double cycle() const { return shared(10 * traits_.rows + 3 * traits_.entries); }
  double incompleteSetup() const { return shared(800 * traits_.entries); }
  double incompleteSolve() const { return shared(20 * traits_.rows + 5 * traits_.entries); }
  /// One step of conjugate gradients, without its preconditioner.
  double innerStep() const { return shared(20 * traits_.rows + 1.5 * traits_.entries); }

  double ordering() const {
    return (traits_.isSurfaceLike() ? 1 : 3) * (700 * traits_.rows + 15 * traits_.entries);
  }
  double factor(const FactorSize& size) const {
    return 1200 * traits_.rows + 30 * traits_.entries + 45 * size.entries + 0.15 * size.multiplyAdds;
  }
  double solve(const FactorSize& size, int width) const {
    return (100 * traits_.rows + 3 * size.entries) * (0.2 + 0.8 / width);
  }

  /// In MiB on the rank that factors: the gathered matrix, the panels with their padding, and the fronts.
  double factorMemory(const FactorSize& size) const {
    const double scalars = 1.35 * size.entries + 2.5 * size.longestColumn * size.longestColumn;
    return (traits_.scalarBytes * (scalars + 2 * traits_.entries) + 20 * traits_.entries +
            250 * traits_.rows) /
           (1 << 20);
  }

  /// A guess at the factor from the graph's growth, to tell whether an ordering is worth finding.
  FactorSize guessFactor() const;

 private:
  double shared(double work) const { return work / traits_.ranks; }

  PencilTraits traits_;
};

}  // namespace epic::detail
