#include "EPIC_WeightedGraph.hpp"

#include <algorithm>
#include <utility>

namespace epic::detail {
namespace {

/// Nodes are matched in a random order within runs of this length, which stay in the cache.
constexpr int shuffledRun = 1024;

/// A node that finds no partner is its own.
std::vector<int> matchHeavyEdges(const WeightedGraph& graph, int heaviest, std::minstd_rand& random) {
  std::vector<int> turns(graph.nodes());
  for (int k = 0; k < graph.nodes(); ++k) {
    const int other = k - static_cast<int>(random() % (k % shuffledRun + 1));
    turns[k] = turns[other];
    turns[other] = k;
  }
  const IndexLists& neighbours = graph.neighbours;
  std::vector<int> partner(graph.nodes(), -1);
  for (const int node : turns) {
    if (partner[node] >= 0) continue;
    const int room = heaviest - graph.nodeWeights[node];
    int best = node;
    float bestRating = 0;
    for (int k = neighbours.start[node]; k < neighbours.start[node + 1]; ++k) {
      const int other = neighbours.items[k];
      const int weight = graph.nodeWeights[other];
      const auto edge = static_cast<float>(graph.edgeWeights.empty() ? 1 : graph.edgeWeights[k]);
      const float isFree = (partner[other] < 0 ? 1.0F : 0.0F) * (weight <= room ? 1.0F : 0.0F);
      // Light partners are preferred, which keeps the coarse nodes alike.
      const float rating = isFree * edge * edge / static_cast<float>(weight);
      best = rating > bestRating ? other : best;
      bestRating = std::max(rating, bestRating);
    }
    partner[node] = best;
    partner[best] = node;
  }
  return partner;
}

}  // namespace

std::vector<int> breadthFirstOrder(const WeightedGraph& graph, int first) {
  std::vector<int> order;
  order.reserve(graph.nodes());
  std::vector<char> isMet(graph.nodes());
  const auto meet = [&](int node) {
    if (std::exchange(isMet[node], 1) == 0) order.push_back(node);
  };
  meet(first);
  for (int next = 0, unmet = 0; next < graph.nodes(); ++next) {
    while (static_cast<int>(order.size()) == next) meet(unmet++);
    for (const int other : graph.neighbours[order[next]]) meet(other);
  }
  return order;
}

WeightedGraph subgraph(const WeightedGraph& graph, const std::vector<int>& nodes) {
  std::vector<int> place(graph.nodes(), -1);
  std::size_t mostEdges = 0;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    place[nodes[k]] = static_cast<int>(k);
    mostEdges += graph.neighbours[nodes[k]].size();
  }
  WeightedGraph part;
  part.neighbours.items.reserve(mostEdges);
  for (const int node : nodes) {
    for (const int other : graph.neighbours[node]) {
      if (place[other] >= 0) part.neighbours.items.push_back(place[other]);
    }
    part.neighbours.close();
    part.nodeWeights.push_back(graph.nodeWeights[node]);
  }
  return part;
}

Coarsening coarsen(const WeightedGraph& graph, int heaviest, std::minstd_rand& random) {
  const std::vector<int> partner = matchHeavyEdges(graph, heaviest, random);
  Coarsening coarse{{}, std::vector<int>(graph.nodes())};
  std::vector<int> firstMembers;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (partner[node] < node) continue;
    coarse.coarseNode[node] = coarse.coarseNode[partner[node]] = static_cast<int>(firstMembers.size());
    firstMembers.push_back(node);
  }

  WeightedGraph& joined = coarse.graph;
  joined.neighbours.items.reserve(graph.neighbours.items.size());
  joined.edgeWeights.reserve(graph.neighbours.items.size());
  // Whether a neighbour is new cannot be predicted, so each is written, and only the new ones are kept.
  std::vector<int> weightTo(firstMembers.size());
  std::vector<int> met(firstMembers.size() + 1);
  for (const int first : firstMembers) {
    int count = 0;
    const auto add = [&](int member) {
      for (int k = graph.neighbours.start[member]; k < graph.neighbours.start[member + 1]; ++k) {
        const int other = coarse.coarseNode[graph.neighbours.items[k]];
        met[count] = other;
        count += weightTo[other] == 0 ? 1 : 0;
        weightTo[other] += graph.edgeWeights.empty() ? 1 : graph.edgeWeights[k];
      }
      return graph.nodeWeights[member];
    };
    const int self = coarse.coarseNode[first];
    weightTo[self] = 1;
    const int weight = add(first);
    joined.nodeWeights.push_back(weight + (partner[first] == first ? 0 : add(partner[first])));
    weightTo[self] = 0;
    joined.neighbours.items.insert(joined.neighbours.items.end(), met.begin(), met.begin() + count);
    for (int k = 0; k < count; ++k) met[k] = std::exchange(weightTo[met[k]], 0);
    joined.edgeWeights.insert(joined.edgeWeights.end(), met.begin(), met.begin() + count);
    joined.neighbours.close();
  }
  return coarse;
}

}  // namespace epic::detail
