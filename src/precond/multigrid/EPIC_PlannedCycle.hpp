// The block cycle on the levels that suit the matrix: whole nodes, then corners, then MueLu's aggregates.
#pragma once

#include <cstddef>

#include "EPIC_CoarsestSolve.hpp"
#include "EPIC_MueLu.hpp"
#include "EPIC_MultigridPlan.hpp"
#include "kernels/cycle/EPIC_BlockCycle.hpp"
#include "precond/EPIC_Solvers.hpp"

namespace epic::detail::EPIC_NODE {

struct PlannedCycle {
  /// On the matrix's own rows, which the cycle's need not be. Null where the block cycle does not suit the
  /// hierarchy.
  BlockSolve<double> solve;
  /// This rank's share of the last level, if that is factored.
  std::size_t factoredRows = 0;
};

/// Collective. `input.parameters` is the user's list; with any key in it, all levels are MueLu's.
PlannedCycle planCycle(MueLuInput<double> input, MultigridRequest request);

}  // namespace epic::detail::EPIC_NODE
