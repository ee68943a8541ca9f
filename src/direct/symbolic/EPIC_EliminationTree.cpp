#include "EPIC_EliminationTree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace epic::detail {
namespace {

/// Liu's algorithm: each step adopts the roots of the trees that its earlier neighbours are in.
std::vector<int> findParents(const NodeGraph& graph, const std::vector<int>& order) {
  const std::vector<int> stepOf = inversePermutation(order);
  std::vector<int> parent(order.size(), -1);
  std::vector<int> ancestor(order.size(), -1);
  for (int step = 0; step < graph.nodes(); ++step) {
    for (const int node : graph.neighbours[order[step]]) {
      for (int below = stepOf[node]; below >= 0 && below < step;) {
        const int next = std::exchange(ancestor[below], step);
        if (next < 0) parent[below] = step;
        below = next;
      }
    }
  }
  return parent;
}

/// The new place of each step. Children keep their order.
std::vector<int> postorder(const std::vector<int>& parent) {
  const int steps = static_cast<int>(parent.size());
  std::vector<int> subtree(steps, 1);
  for (int step = 0; step < steps; ++step) {
    if (parent[step] >= 0) subtree[parent[step]] += subtree[step];
  }
  std::vector<int> place(steps);
  std::vector<int> lastFree(steps);
  int lastFreeForRoots = steps - 1;
  for (int step = steps - 1; step >= 0; --step) {
    int& free = parent[step] < 0 ? lastFreeForRoots : lastFree[parent[step]];
    place[step] = free;
    lastFree[step] = free - 1;
    free -= subtree[step];
  }
  return place;
}

/// Row i of the factor is the union of the paths from its neighbours up to i. So add its weight at each
/// neighbour, take it off where the paths of two successive ones meet and above i, and sum over subtrees.
std::vector<int> findHeights(const NodeGraph& graph, const EliminationTree& tree) {
  const std::vector<int> stepOf = inversePermutation(tree.order);
  std::vector<long long> sum(graph.nodes());
  std::vector<int> previous(graph.nodes(), -1);
  std::vector<int> ancestor(graph.nodes());
  std::iota(ancestor.begin(), ancestor.end(), 0);
  const auto firstUnfinishedAbove = [&](int step) {
    while (ancestor[step] != step) step = ancestor[step] = ancestor[ancestor[step]];
    return step;
  };
  for (int step = 0; step < graph.nodes(); ++step) {
    const auto meet = [&](int row, int weight) {
      sum[step] += weight;
      if (previous[row] >= 0) sum[firstUnfinishedAbove(previous[row])] -= weight;
      previous[row] = step;
    };
    const int node = tree.order[step];
    meet(step, graph.weight(node));
    for (const int other : graph.neighbours[node]) {
      if (stepOf[other] > step) meet(stepOf[other], graph.weight(other));
    }
    if (const int parent = tree.parent[step]; parent >= 0) {
      sum[parent] += sum[step] - graph.weight(node);
      ancestor[step] = parent;
    }
  }
  return {sum.begin(), sum.end()};
}

}  // namespace

std::vector<int> inversePermutation(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) position[order[k]] = static_cast<int>(k);
  return position;
}

EliminationTree eliminationTree(const NodeGraph& graph, const std::vector<int>& order) {
  const std::vector<int> parent = findParents(graph, order);
  const std::vector<int> place = postorder(parent);
  EliminationTree tree;
  tree.order.resize(order.size());
  tree.parent.resize(order.size());
  for (int step = 0; step < graph.nodes(); ++step) {
    tree.order[place[step]] = order[step];
    tree.parent[place[step]] = parent[step] < 0 ? -1 : place[parent[step]];
  }
  tree.height = findHeights(graph, tree);
  for (int step = 0; step < graph.nodes(); ++step) {
    for (int k = 0; k < graph.weight(tree.order[step]); ++k) {
      const double column = tree.height[step] - k;
      tree.size.entries += column;
      tree.size.multiplyAdds += column * (column - 1) / 2;
      tree.size.longestColumn = std::max(tree.size.longestColumn, column);
    }
  }
  return tree;
}

std::vector<int> orderOfUnknowns(const NodeGraph& graph, const std::vector<int>& nodeOrder) {
  std::vector<int> order;
  order.reserve(graph.unknowns.items.size());
  for (const int node : nodeOrder) {
    order.insert(order.end(), graph.unknowns[node].begin(), graph.unknowns[node].end());
  }
  return order;
}

}  // namespace epic::detail
