#include "EPIC_Separator.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "EPIC_GainQueue.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// Of the whole weight.
constexpr double heaviestSide = 0.6;
/// A pass ends after so many moves without a gain, for each node of the separator.
constexpr std::size_t idleMoves = 2;
constexpr int coarsestNodes = 30;
constexpr int coarsestTrials = 3;
/// The large separators make most of the factor. So from this size on, several are tried on a graph that is
/// coarser by the given ratio.
constexpr int leastForTrials = 5000;
constexpr int trialRatio = 30;
constexpr int trials = 5;
/// Matching has stalled if it leaves this share of the nodes, as around a hub.
constexpr double stalled = 0.9;

struct Cut {
  std::vector<Side> sides;
  std::array<int, 3> weights{};

  std::pair<int, int> cost() const { return {weights[Separator], std::abs(weights[Left] - weights[Right])}; }
  bool operator<(const Cut& other) const { return cost() < other.cost(); }
};

class Refiner {
 public:
  Refiner(const WeightedGraph& graph, Cut& cut) : graph_(graph), cut_(cut), queue_(graph.nodes()) {
    for (int node = 0; node < graph.nodes(); ++node) {
      if (cut.sides[node] == Separator) separator_.push_back(node);
    }
  }

  void run() {
    const Side lighter = cut_.weights[Left] < cut_.weights[Right] ? Left : Right;
    grow(lighter);
    grow(opposite(lighter));
  }

 private:
  static Side opposite(Side side) { return side == Left ? Right : Left; }

  Side place(int node, Side side) {
    cut_.weights[cut_.sides[node]] -= graph_.nodeWeights[node];
    cut_.weights[side] += graph_.nodeWeights[node];
    return std::exchange(cut_.sides[node], side);
  }

  /// A node that leaves the separator pulls in its neighbours from the far side.
  int gain(int node, Side far) const {
    int pulled = 0;
    for (const int other : graph_.neighbours[node])
      pulled += (cut_.sides[other] == far ? 1 : 0) * graph_.nodeWeights[other];
    return graph_.nodeWeights[node] - pulled;
  }

  void move(int node, Side to) {
    const Side far = opposite(to);
    moves_.emplace_back(node, place(node, to));
    for (const int pulled : graph_.neighbours[node]) {
      if (cut_.sides[pulled] != far) continue;
      moves_.emplace_back(pulled, place(pulled, Separator));
      separator_.push_back(pulled);
      for (const int other : graph_.neighbours[pulled]) {
        if (cut_.sides[other] == Separator) queue_.raise(other, graph_.nodeWeights[pulled]);
      }
      queue_.push(pulled, gain(pulled, far));
    }
  }

  /// Pushes the separator one way, best move first, and goes back to the best that it has seen.
  void grow(Side to) {
    queue_.clear();
    moves_.clear();
    for (const int node : separator_) queue_.push(node, gain(node, opposite(to)));
    const double limit = heaviestSide * (cut_.weights[Left] + cut_.weights[Right] + cut_.weights[Separator]);
    const std::size_t patience = idleMoves * separator_.size();
    auto best = cut_.cost();
    std::size_t movesToBest = 0;
    for (std::size_t idle = 0; idle < patience && !queue_.empty(); ++idle) {
      const int node = queue_.pop();
      if (cut_.weights[to] + graph_.nodeWeights[node] > limit) break;
      move(node, to);
      if (cut_.cost() >= best) continue;
      best = cut_.cost();
      movesToBest = moves_.size();
      idle = 0;
    }
    for (; moves_.size() > movesToBest; moves_.pop_back()) place(moves_.back().first, moves_.back().second);
    const auto hasLeft = [&](int node) { return cut_.sides[node] != Separator; };
    separator_.erase(std::remove_if(separator_.begin(), separator_.end(), hasLeft), separator_.end());
  }

  const WeightedGraph& graph_;
  Cut& cut_;
  GainQueue queue_;
  std::vector<int> separator_;
  /// Each node with the side that it left.
  std::vector<std::pair<int, Side>> moves_;
};

/// Left is a ball around the seed with half the weight, and the separator is its surface.
Cut growFrom(int seed, const WeightedGraph& graph) {
  Cut cut{std::vector<Side>(graph.nodes(), Right)};
  const int total = graph.totalWeight();
  for (const int node : breadthFirstOrder(graph, seed)) {
    if (cut.weights[Left] >= (total - cut.weights[Separator]) / 2) break;
    if (cut.sides[node] == Separator) cut.weights[Separator] -= graph.nodeWeights[node];
    cut.sides[node] = Left;
    cut.weights[Left] += graph.nodeWeights[node];
    for (const int other : graph.neighbours[node]) {
      if (cut.sides[other] != Right) continue;
      cut.sides[other] = Separator;
      cut.weights[Separator] += graph.nodeWeights[other];
    }
  }
  cut.weights[Right] = total - cut.weights[Left] - cut.weights[Separator];
  Refiner(graph, cut).run();
  return cut;
}

/// `cutCoarsest` gets the first graph that has at most so many nodes.
template <class CutCoarsest>
Cut cutByLevels(const WeightedGraph& graph, int nodes, std::minstd_rand& random,
                const CutCoarsest& cutCoarsest) {
  if (graph.nodes() <= nodes) return cutCoarsest(graph);
  const Coarsening coarse = coarsen(graph, graph.totalWeight() / nodes * 3 / 2 + 1, random);
  Cut cut = coarse.graph.nodes() > stalled * graph.nodes()
                ? cutCoarsest(coarse.graph)
                : cutByLevels(coarse.graph, nodes, random, cutCoarsest);
  std::vector<Side> sides(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node) sides[node] = cut.sides[coarse.coarseNode[node]];
  cut.sides = std::move(sides);
  Refiner(graph, cut).run();
  return cut;
}

Cut cutOnce(const WeightedGraph& graph, int seed) {
  std::minstd_rand random(seed + 1);
  return cutByLevels(graph, coarsestNodes, random, [&](const WeightedGraph& coarsest) {
    const auto grow = [&] { return growFrom(static_cast<int>(random() % coarsest.nodes()), coarsest); };
    Cut best = grow();
    for (int trial = 1; trial < coarsestTrials; ++trial) {
      if (Cut cut = grow(); cut < best) best = std::move(cut);
    }
    return best;
  });
}

Cut bestOfTrials(const WeightedGraph& graph) {
  std::vector<Cut> cuts(trials);
  runTasks(trials, [&](int trial) { cuts[trial] = cutOnce(graph, trial); });
  return std::move(*std::min_element(cuts.begin(), cuts.end()));
}

}  // namespace

std::vector<Side> findSeparator(const WeightedGraph& graph) {
  if (graph.nodes() < leastForTrials) return cutOnce(graph, 0).sides;
  std::minstd_rand random(graph.nodes());
  return cutByLevels(graph, graph.nodes() / trialRatio, random, bestOfTrials).sides;
}

}  // namespace epic::detail
