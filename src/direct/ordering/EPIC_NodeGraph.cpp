#include "EPIC_NodeGraph.hpp"

#include <cstdint>
#include <limits>
#include <new>
#include <numeric>
#include <utility>

#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// AMD indexes its workspace, up to three times the edges, with int.
constexpr std::size_t mostEdges = std::numeric_limits<int>::max() / 3;

/// A hash of the runs of `parts` columns that the row meets. A collision only joins two unknowns that differ.
std::uint64_t fingerprint(const CsrPattern& pattern, int row, int parts) {
  constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15;
  std::uint64_t sum = 0;
  int previous = -1;
  for (std::size_t k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
    const int last = pattern.column[k] | (parts - 1);
    if (std::exchange(previous, last) == last) continue;
    const std::uint64_t spread = (last + std::uint64_t{1}) * goldenRatio;
    sum += (spread ^ (spread >> 32U)) * goldenRatio;
  }
  return sum;
}

IndexLists joinEqualRows(const CsrPattern& pattern, int parts, std::vector<int>& nodeOf) {
  std::vector<std::uint64_t> prints(pattern.rows());
  forEachIndex(pattern.rows(), [&](int row) { prints[row] = fingerprint(pattern, row, parts); });
  IndexLists unknowns;
  nodeOf.assign(pattern.rows(), -1);
  const auto join = [&](int member) {
    for (int part = 0; part < parts; ++part) {
      const int row = member - member % parts + part;
      nodeOf[row] = unknowns.size();
      unknowns.items.push_back(row);
    }
  };
  for (int row = 0; row < pattern.rows(); ++row) {
    if (nodeOf[row] >= 0) continue;
    join(row);
    // Equal rows hold each other's diagonal.
    for (std::size_t k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      const int other = pattern.column[k];
      if (prints[other] == prints[row] && nodeOf[other] < 0) join(other);
    }
    unknowns.close();
  }
  return unknowns;
}

IndexLists transposed(const IndexLists& lists) {
  IndexLists result;
  result.start.assign(lists.start.size(), 0);
  for (const int item : lists.items) ++result.start[item + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.items.resize(lists.items.size());
  std::vector<int> next = result.start;
  for (int list = 0; list < lists.size(); ++list) {
    for (const int item : lists[list]) result.items[next[item]++] = list;
  }
  return result;
}

/// visit(node, add) calls add for the node's neighbours, with repeats and the node itself allowed.
template <class Visit>
IndexLists distinctNeighbours(int nodes, const Visit& visit) {
  IndexLists lists;
  std::vector<int> seenBy(nodes, -1);
  for (int node = 0; node < nodes; ++node) {
    seenBy[node] = node;
    visit(node, [&](int other) {
      if (seenBy[other] != node) lists.items.push_back(other);
      seenBy[other] = node;
    });
    if (lists.items.size() > mostEdges) throw std::bad_alloc();
    lists.close();
  }
  return lists;
}

}  // namespace

NodeGraph nodeGraph(const CsrPattern& pattern, int parts) {
  NodeGraph graph;
  std::vector<int> nodeOf;
  graph.unknowns = joinEqualRows(pattern, parts, nodeOf);
  const IndexLists out = distinctNeighbours(graph.nodes(), [&](int node, const auto& add) {
    for (const int row : graph.unknowns[node]) {
      for (std::size_t k = pattern.start[row]; k < pattern.start[row + 1]; ++k)
        add(nodeOf[pattern.column[k]]);
    }
  });
  // A zero may be stored on one side of the diagonal alone, but the orderings need a symmetric graph.
  const IndexLists in = transposed(out);
  graph.neighbours = distinctNeighbours(graph.nodes(), [&](int node, const auto& add) {
    for (const int other : in[node]) add(other);
    for (const int other : out[node]) add(other);
  });
  return graph;
}

}  // namespace epic::detail
