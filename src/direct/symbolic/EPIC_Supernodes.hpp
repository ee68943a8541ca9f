// The dense fronts that a multifrontal factorisation works on.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_EliminationTree.hpp"
#include "EPIC_TreeSplit.hpp"

namespace epic::detail {

/// Consecutive columns of the factor that share their rows.
struct Supernode {
  int width = 0;
  int height = 0;
  /// Other supernodes, or -1.
  int parent = -1;
  int lastChild = -1;
  int elderSibling = -1;
  /// A rank, or `topOfTree`.
  int owner = 0;
  /// It is the last of a rank's subtree, and its parent is in the top.
  bool feedsTop = false;
  /// Where its rows start in `Supernodes::rows`.
  std::size_t firstRow = 0;

  int below() const { return height - width; }
};

struct Supernodes {
  /// The unknown that is eliminated k-th, and the inverse. Rows are numbered by k.
  std::vector<int> order, position;
  std::vector<Supernode> nodes;
  /// For each supernode, its own rows and then those below, ascending.
  std::vector<int> rows;
};

/// A few zeros are stored to make the supernodes wider.
Supernodes findSupernodes(const NodeGraph& graph, const EliminationTree& tree, const TreeSplit& split);

inline std::size_t triangle(int side) {
  return static_cast<std::size_t>(side) * (side + 1) / 2;
}

}  // namespace epic::detail
