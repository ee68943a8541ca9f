// Shares a factorisation among ranks or threads: each takes whole subtrees, which leaves the top of the tree.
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

/// The first rank takes the top.
TreeSplit splitTree(const NodeGraph& graph, const EliminationTree& tree, int ranks);

/// The steps of an elimination, with each subtree a consecutive run of them.
struct Forest {
  /// -1 for a root.
  std::vector<int> parent;
  std::vector<double> entries;
  std::vector<double> work;

  /// A step that eliminates `width` unknowns, the first of whose columns has that height.
  void add(int parentStep, double width, double height);
};

/// For each step, a thread or `topOfTree`, which all take together.
std::vector<int> splitAmongThreads(const Forest& forest, int threads);

}  // namespace epic::detail
