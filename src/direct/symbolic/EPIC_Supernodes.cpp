#include "EPIC_Supernodes.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "direct/numeric/EPIC_Sweeps.hpp"

namespace epic::detail {
namespace {

/// The share of a supernode's entries that may be zeros. A narrow one costs more in overhead than in entries.
double allowedZeros(int width) {
  constexpr double inOneStrip = 0.4;
  constexpr int fewStrips = 4;
  constexpr double inFewStrips = 0.15;
  constexpr double inMore = 0.02;
  return width <= stripWidth ? inOneStrip : width <= fewStrips * stripWidth ? inFewStrips : inMore;
}

/// For each step, the last step of the supernode that it joins.
std::vector<int> amalgamate(const NodeGraph& graph, const EliminationTree& tree, const TreeSplit& split) {
  const int steps = graph.nodes();
  std::vector<int> width(steps);
  std::vector<int> below(steps);
  for (int step = 0; step < steps; ++step) {
    width[step] = graph.weight(tree.order[step]);
    below[step] = tree.height[step] - width[step];
  }
  // Each parent, after its own children, is offered first the child that shares most of its rows.
  std::vector<int> top(steps);
  std::iota(top.begin(), top.end(), 0);
  std::vector<int> offers = top;
  std::stable_sort(offers.begin(), offers.end(), [&](int a, int b) {
    return tree.parent[a] != tree.parent[b] ? tree.parent[a] < tree.parent[b] : below[a] > below[b];
  });
  std::vector<double> zeros(steps);
  for (const int child : offers) {
    const int parent = tree.parent[child];
    if (parent < 0 || split.owner[parent] != split.owner[child]) continue;
    const int joined = width[child] + width[parent];
    const double added = static_cast<double>(width[child]) * (width[parent] + below[parent] - below[child]);
    const double allZeros = zeros[child] + zeros[parent] + added;
    if (added > 0 && allZeros > allowedZeros(joined) * joined * (below[parent] + (joined + 1) / 2.0))
      continue;
    top[child] = parent;
    width[parent] = joined;
    zeros[parent] = allZeros;
  }
  for (int step = steps - 1; step >= 0; --step) top[step] = top[top[step]];
  return top;
}

/// Goes through the supernodes in order. The rows below one are its later neighbours and its children's rows.
class RowFinder {
 public:
  RowFinder(const NodeGraph& graph, const std::vector<int>& nodeOrder, Supernodes& result)
      : graph_(graph), nodeOrder_(nodeOrder), result_(result), seenBy_(result.order.size(), -1) {}

  /// Takes the nodes first, …, last − 1 of the order as the next supernode.
  void add(int first, int last, int owner, bool feedsTop) {
    Supernode node;
    node.owner = owner;
    node.feedsTop = feedsTop;
    node.firstRow = result_.rows.size();
    for (int k = first; k < last; ++k) addRowsOf(nodeOrder_[k]);
    node.width = static_cast<int>(result_.rows.size() - node.firstRow);
    const int end = result_.rows.back() + 1;
    for (int k = first; k < last; ++k) {
      for (const int other : graph_.neighbours[nodeOrder_[k]]) {
        if (const int row = firstRowOf(other); row >= end && seenBy_[row] != index()) addRowsOf(other);
      }
    }
    int* link = &node.lastChild;
    for (; !waiting_.empty() && rowBelow(result_.nodes[waiting_.back()], 0) < end; waiting_.pop_back()) {
      Supernode& child = result_.nodes[waiting_.back()];
      for (int i = 0; i < child.below(); ++i) addRow(rowBelow(child, i));
      child.parent = index();
      *std::exchange(link, &child.elderSibling) = waiting_.back();
    }
    node.height = static_cast<int>(result_.rows.size() - node.firstRow);
    std::sort(result_.rows.end() - node.below(), result_.rows.end());
    if (node.below() > 0) waiting_.push_back(index());
    result_.nodes.push_back(node);
  }

 private:
  int index() const { return static_cast<int>(result_.nodes.size()); }
  int firstRowOf(int node) const { return result_.position[*graph_.unknowns[node].begin()]; }
  int rowBelow(const Supernode& node, int i) const { return result_.rows[node.firstRow + node.width + i]; }

  void addRow(int row) {
    if (seenBy_[row] != index()) result_.rows.push_back(row);
    seenBy_[row] = index();
  }

  void addRowsOf(int node) {
    for (int i = 0; i < graph_.weight(node); ++i) addRow(firstRowOf(node) + i);
  }

  const NodeGraph& graph_;
  const std::vector<int>& nodeOrder_;
  Supernodes& result_;
  std::vector<int> seenBy_;
  std::vector<int> waiting_;
};

}  // namespace

Supernodes findSupernodes(const NodeGraph& graph, const EliminationTree& tree, const TreeSplit& split) {
  const std::vector<int> top = amalgamate(graph, tree, split);
  std::vector<int> steps(top.size());
  std::iota(steps.begin(), steps.end(), 0);
  std::stable_sort(steps.begin(), steps.end(), [&](int a, int b) { return top[a] < top[b]; });
  std::vector<int> nodeOrder(steps.size());
  std::transform(steps.begin(), steps.end(), nodeOrder.begin(), [&](int step) { return tree.order[step]; });

  Supernodes result;
  result.order = orderOfUnknowns(graph, nodeOrder);
  result.position = inversePermutation(result.order);
  RowFinder finder(graph, nodeOrder, result);
  for (int first = 0, last = 1; last <= graph.nodes(); ++last) {
    const int step = steps[last - 1];
    if (top[step] != step) continue;
    const int parent = tree.parent[step];
    finder.add(first, last, split.owner[step], parent >= 0 && split.owner[parent] != split.owner[step]);
    first = last;
  }
  return result;
}

}  // namespace epic::detail
