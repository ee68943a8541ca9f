// The graph of a matrix, with the unknowns that have the same neighbours joined into one node.
#pragma once

#include <vector>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// Lists of numbers, stored end to end.
struct IndexLists {
  struct List {
    const int* first;
    const int* last;
    const int* begin() const { return first; }
    const int* end() const { return last; }
    int size() const { return static_cast<int>(last - first); }
  };

  std::vector<int> start{0};
  std::vector<int> items;

  int size() const { return static_cast<int>(start.size()) - 1; }
  List operator[](int list) const { return {items.data() + start[list], items.data() + start[list + 1]}; }
  /// Makes a list of the items added since the last.
  void close() { start.push_back(static_cast<int>(items.size())); }
};

struct NodeGraph {
  IndexLists unknowns;
  /// Symmetric and without loops, whatever the pattern was.
  IndexLists neighbours;

  int nodes() const { return unknowns.size(); }
  int weight(int node) const { return unknowns[node].size(); }
};

/// For a whole matrix. With `parts` = 2, each pair of rows stays together and in its order. Throws
/// std::bad_alloc if the graph is too large for the orderings' indices.
NodeGraph nodeGraph(const CsrPattern& pattern, int parts = 1);

}  // namespace epic::detail
