// Shares a factorisation among ranks: each takes whole subtrees, and the root then takes the top of the tree.
#pragma once

#include <vector>

#include "EPIC_EliminationTree.hpp"

namespace epic::detail {

/// The owner of what lies above the subtrees.
inline constexpr int topOfTree = -1;

struct TreeSplit {
  /// For each step, a rank or `topOfTree`.
  std::vector<int> owner;
  /// As in FactorSize.
  double largestShare = 1;
};

TreeSplit splitTree(const NodeGraph& graph, const EliminationTree& tree, int ranks);

}  // namespace epic::detail
