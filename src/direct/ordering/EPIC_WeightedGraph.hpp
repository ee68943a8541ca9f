// The graphs of nested dissection: parts of a node graph, and coarser forms of them.
#pragma once

#include <numeric>
#include <random>
#include <vector>

#include "EPIC_NodeGraph.hpp"

namespace epic::detail {

struct WeightedGraph {
  IndexLists neighbours;
  std::vector<int> nodeWeights;
  /// One for each of the neighbours' items. Empty if all are 1.
  std::vector<int> edgeWeights = {};

  int nodes() const { return neighbours.size(); }
  int totalWeight() const { return std::accumulate(nodeWeights.begin(), nodeWeights.end(), 0); }
};

/// The nodes in the order in which a search from `first` meets them. It goes on into further components.
std::vector<int> breadthFirstOrder(const WeightedGraph& graph, int first);

/// The graph on these nodes, numbered in their order.
WeightedGraph subgraph(const WeightedGraph& graph, const std::vector<int>& nodes);

struct Coarsening {
  WeightedGraph graph;
  /// For each fine node.
  std::vector<int> coarseNode;
};

/// Joins the ends of heavy edges in pairs, of which none weighs more than `heaviest`.
Coarsening coarsen(const WeightedGraph& graph, int heaviest, std::minstd_rand& random);

}  // namespace epic::detail
