// The dense fronts that a multifrontal factorisation works on.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_EliminationTree.hpp"

namespace epic::detail {

/// Consecutive columns of the factor that share their rows.
struct Supernode {
  int width = 0;
  int height = 0;
  /// Its children are the last so many supernodes before it that have no parent yet.
  int children = 0;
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

  /// In the factor, below its diagonal.
  std::size_t entries = 0;
  /// The most entries that wait at one time in the children's updates, which are packed triangles.
  std::size_t waitingEntries = 0;
  int tallest = 0;
};

/// A few zeros are stored to make the supernodes wider.
Supernodes findSupernodes(const NodeGraph& graph, const EliminationTree& tree);

inline std::size_t triangle(int side) {
  return static_cast<std::size_t>(side) * (side + 1) / 2;
}

}  // namespace epic::detail
