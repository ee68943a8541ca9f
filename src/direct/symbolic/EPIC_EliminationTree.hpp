// The shape and size of a factor for one order of elimination, in time near that of reading the graph.
#pragma once

#include <vector>

#include "direct/EPIC_Factorization.hpp"
#include "direct/ordering/EPIC_NodeGraph.hpp"

namespace epic::detail {

/// All but `order` are indexed by the step of the elimination. Each subtree is a consecutive run of steps.
struct EliminationTree {
  /// The node that each step eliminates.
  std::vector<int> order;
  /// -1 for a root.
  std::vector<int> parent;
  /// The entries in the factor's first column for the node.
  std::vector<int> height;
  FactorSize size;
};

/// The tree's order has the same fill as the one given.
EliminationTree eliminationTree(const NodeGraph& graph, const std::vector<int>& order);

std::vector<int> inversePermutation(const std::vector<int>& order);

/// The unknown that is eliminated k-th.
std::vector<int> orderOfUnknowns(const NodeGraph& graph, const std::vector<int>& nodeOrder);

}  // namespace epic::detail
