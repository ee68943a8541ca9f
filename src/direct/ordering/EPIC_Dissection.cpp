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
void dissect(const WeightedGraph& whole, std::vector<int>& order) {
  std::vector<int> all(whole.nodes());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Part> parts;
  parts.push_back({whole, std::move(all), order.data()});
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

}  // namespace

std::vector<int> nestedDissection(const NodeGraph& graph) {
  if (graph.nodes() == 0) return {};
  WeightedGraph whole{graph.neighbours, std::vector<int>(graph.nodes())};
  for (int node = 0; node < graph.nodes(); ++node) whole.nodeWeights[node] = graph.weight(node);
  // A mesher's numbers scatter neighbours over the memory.
  const std::vector<int> original = breadthFirstOrder(whole, 0);
  whole = subgraph(whole, original);
  std::vector<int> order(graph.nodes());
  dissect(whole, order);
  for (int& node : order) node = original[node];
  return order;
}

}  // namespace epic::detail
