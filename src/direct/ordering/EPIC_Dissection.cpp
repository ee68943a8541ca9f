#include "EPIC_Dissection.hpp"

#include <trilinos_camd.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <new>
#include <utility>

#include "EPIC_Separator.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// Up to this size, minimum degree fills no more than further separators would.
constexpr int leafNodes = 300;
/// With so many parts for each thread, the threads end at about the same time.
constexpr std::size_t partsPerThread = 4;

/// A smaller part is ordered sooner than it is sent to another rank.
constexpr int leastNodesToSend = 2000;

struct Part {
  WeightedGraph graph;
  /// Its nodes' numbers in the whole graph, and where their order goes.
  std::vector<int> nodes;
  int* order;
};

/// One thread's work on parts of a graph.
class Dissector {
 public:
  explicit Dissector(const IndexLists& whole) : whole_(whole) {}

  /// Orders the separator, and returns the halves. A part that is not cut is ordered whole.
  std::vector<Part> split(Part part) {
    std::array<std::vector<int>, 3> members;
    if (part.graph.nodes() > leafNodes) {
      const std::vector<Side> sides = findSeparator(part.graph);
      for (int node = 0; node < part.graph.nodes(); ++node) members[sides[node]].push_back(node);
    }
    if (members[Left].empty() || members[Right].empty()) {
      orderByDegree(std::move(part.nodes), part.order);
      return {};
    }
    std::vector<Part> halves;
    for (const Side side : {Left, Right}) {
      halves.push_back({subgraph(part.graph, members[side]), members[side], part.order});
      for (int& node : halves.back().nodes) node = part.nodes[node];
      part.order += members[side].size();
    }
    for (const int node : members[Separator]) *part.order++ = part.nodes[node];
    return halves;
  }

  void finish(Part part) {
    std::vector<Part> halves = split(std::move(part));
    for (Part& half : halves) finish(std::move(half));
  }

 private:
  /// The neighbours in the separators around count towards the degrees, but are left for last.
  void orderByDegree(std::vector<int> nodes, int* order) {
    const int own = static_cast<int>(nodes.size());
    place_.resize(whole_.size(), -1);
    for (int k = 0; k < own; ++k) place_[nodes[k]] = k;
    IndexLists edges;
    for (int k = 0; k < own; ++k) {
      edges.items.push_back(k);  // CAMD ignores the diagonal, but refuses an empty array.
      for (const int other : whole_[nodes[k]]) {
        if (place_[other] < 0) {
          place_[other] = static_cast<int>(nodes.size());
          nodes.push_back(other);
        }
        edges.items.push_back(place_[other]);
      }
      edges.close();
    }
    for (const int node : nodes) place_[node] = -1;
    edges.start.resize(nodes.size() + 1, edges.start.back());
    std::vector<int> turn(own, 0);
    turn.resize(nodes.size(), 1);

    std::vector<int> steps(nodes.size());
    if (trilinos_camd_order(edges.size(), edges.start.data(), edges.items.data(), steps.data(), nullptr,
                            nullptr, turn.data()) < TRILINOS_CAMD_OK)
      throw std::bad_alloc();
    for (const int k : steps) {
      if (k < own) *order++ = nodes[k];
    }
  }

  const IndexLists& whole_;
  std::vector<int> place_;
};

/// The top of the tree goes a level at a time, until there are parts enough for all threads.
void dissectOnThreads(const WeightedGraph& whole, std::vector<Part> parts) {
  while (!parts.empty() && parts.size() < partsPerThread * threadCount()) {
    std::vector<std::vector<Part>> halves(parts.size());
    runTasks(static_cast<int>(parts.size()),
             [&](int k) { halves[k] = Dissector(whole.neighbours).split(std::move(parts[k])); });
    parts.clear();
    for (std::vector<Part>& two : halves) std::move(two.begin(), two.end(), std::back_inserter(parts));
    std::sort(parts.begin(), parts.end(),
              [](const Part& a, const Part& b) { return a.nodes.size() > b.nodes.size(); });
  }
  runTasks(static_cast<int>(parts.size()),
           [&](int k) { Dissector(whole.neighbours).finish(std::move(parts[k])); });
}

/// The part's first step, and then for each of its nodes: the number, weight, degree and neighbours.
std::vector<int> pack(const Part& part, const WeightedGraph& whole, const std::vector<int>& order) {
  std::vector<int> message{static_cast<int>(part.order - order.data())};
  for (const int node : part.nodes) {
    const IndexLists::List neighbours = whole.neighbours[node];
    message.insert(message.end(), {node, whole.nodeWeights[node], neighbours.size()});
    message.insert(message.end(), neighbours.begin(), neighbours.end());
  }
  return message;
}

/// Sets `whole` too, in which the nodes of other parts have no neighbours.
Part unpack(const std::vector<int>& message, WeightedGraph& whole, std::vector<int>& order) {
  whole.nodeWeights.resize(order.size());
  IndexLists& lists = whole.neighbours;
  std::vector<int> nodes;
  for (auto next = message.begin() + 1; next != message.end(); next += 3 + next[2]) {
    nodes.push_back(next[0]);
    whole.nodeWeights[next[0]] = next[1];
    lists.start.resize(next[0] + 1, lists.start.back());
    lists.items.insert(lists.items.end(), next + 3, next + 3 + next[2]);
    lists.close();
  }
  lists.start.resize(order.size() + 1, lists.start.back());
  return {subgraph(whole, nodes), nodes, order.data() + message.front()};
}

/// In each round, a rank that has a part cuts it and sends one half to the rank that lies `stride` beyond.
void spreadOverRanks(const Ranks& ranks, WeightedGraph& whole, std::vector<int>& order,
                     std::vector<Part>& parts) {
  for (int stride = 1; stride < ranks.size(); stride *= 2) {
    const int partner = ranks.rank() + stride;
    std::vector<int> leaving;
    ranks.together([&] {
      if (parts.empty() || partner >= ranks.size() || parts.front().graph.nodes() < 2 * leastNodesToSend)
        return;
      parts = Dissector(whole.neighbours).split(std::move(parts.front()));
      if (parts.empty()) return;
      leaving = pack(parts.back(), whole, order);
      parts.pop_back();
    });
    const std::vector<int> arriving = ranks.deliver(leaving, [&](int /*number*/) { return partner; });
    ranks.together([&] {
      if (!arriving.empty()) parts.push_back(unpack(arriving, whole, order));
    });
  }
}

/// Gives the root the steps that the other ranks have filled.
void gatherSteps(const Ranks& ranks, std::vector<int>& order) {
  struct Step {
    int place, node;
  };
  const auto steps = ranks.deliver<Step>([&](const auto& send) {
    for (int place = 0; !ranks.isRoot() && place < static_cast<int>(order.size()); ++place) {
      if (order[place] >= 0) send(0, Step{place, order[place]});
    }
  });
  for (const Step& step : steps) order[step.place] = step.node;
}

}  // namespace

std::vector<int> nestedDissection(const NodeGraph& graph, const Ranks& ranks) {
  int nodes = graph.nodes();
  ranks.broadcast(&nodes, 1);
  if (nodes == 0) return {};
  WeightedGraph whole;
  std::vector<int> original;
  std::vector<int> order;
  std::vector<Part> parts;
  ranks.together([&] {
    order.assign(nodes, -1);
    if (!ranks.isRoot()) return;
    whole = {graph.neighbours, std::vector<int>(nodes)};
    for (int node = 0; node < nodes; ++node) whole.nodeWeights[node] = graph.weight(node);
    // A mesher's numbers scatter neighbours over the memory.
    original = breadthFirstOrder(whole, 0);
    whole = subgraph(whole, original);
    parts.push_back({whole, std::vector<int>(nodes), order.data()});
    std::iota(parts.front().nodes.begin(), parts.front().nodes.end(), 0);
  });
  spreadOverRanks(ranks, whole, order, parts);
  ranks.together([&] { dissectOnThreads(whole, std::move(parts)); });
  gatherSteps(ranks, order);
  if (!ranks.isRoot()) return {};
  for (int& node : order) node = original[node];
  return order;
}

}  // namespace epic::detail
