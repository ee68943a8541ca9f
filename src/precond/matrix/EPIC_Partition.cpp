#include "EPIC_Partition.hpp"

#include <stdexcept>

#ifdef EPIC_HAVE_PTSCOTCH
#include <mpi.h>

#include <algorithm>
#include <cstdio>
#include <limits>
#include <numeric>
#include <utility>

// It needs the headers above.
#include <ptscotch.h>

#include "direct/EPIC_Ranks.hpp"
#include "support/EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

/// Of an even share, by which a part may exceed it.
constexpr double imbalance = 0.02;

struct Edge {
  SCOTCH_Num from, to;
};

/// This rank's nodes, with the global numbers of their neighbours.
struct Graph {
  std::vector<SCOTCH_Num> start{0};
  std::vector<SCOTCH_Num> neighbours;
};

/// PT-Scotch needs each edge once from either end, but a matrix may store a zero on one side alone.
Graph symmetricGraph(const CsrPattern& pattern, const std::vector<long long>& globalColumns, int rowsPerNode,
                     const Ranks& nodes) {
  const auto first = static_cast<SCOTCH_Num>(nodes.firstRow());
  std::vector<Edge> edges;
  for (int node = 0; node < static_cast<int>(nodes.ownRows()); ++node) {
    const int row = node * rowsPerNode;
    SCOTCH_Num previous = -1;
    for (std::size_t k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      const auto other = static_cast<SCOTCH_Num>(globalColumns[pattern.column[k]] / rowsPerNode);
      if (std::exchange(previous, other) != other && other != first + node)
        edges.push_back({first + node, other});
    }
  }
  const std::vector<Edge> reverse =
      nodes.deliver(edges, [&](const Edge& edge) { return nodes.ownerOf(edge.to); });

  std::vector<std::size_t> end(nodes.ownRows() + 1);
  for (const Edge& edge : edges) ++end[edge.from - first + 1];
  for (const Edge& edge : reverse) ++end[edge.to - first + 1];
  std::partial_sum(end.begin(), end.end(), end.begin());
  std::vector<SCOTCH_Num> both(end.back());
  for (const Edge& edge : edges) both[end[edge.from - first]++] = edge.to;
  for (const Edge& edge : reverse) both[end[edge.to - first]++] = edge.from;

  Graph graph;
  graph.neighbours.reserve(edges.size() + 1);
  SCOTCH_Num* next = both.data();
  for (std::size_t node = 0; node < nodes.ownRows(); ++node) {
    SCOTCH_Num* last = both.data() + end[node];
    std::sort(next, last);
    std::unique_copy(std::exchange(next, last), last, std::back_inserter(graph.neighbours));
    graph.start.push_back(static_cast<SCOTCH_Num>(graph.neighbours.size()));
  }
  return graph;
}

/// The rank of each node. A context of its own keeps PT-Scotch on this thread, and its random numbers apart
/// from the caller's.
std::vector<SCOTCH_Num> ranksOf(Graph& graph, const Ranks& nodes) {
  const auto count = static_cast<SCOTCH_Num>(nodes.ownRows());
  const SCOTCH_Num edges = graph.start.back();
  std::vector<SCOTCH_Num> parts(count + 1);
  SCOTCH_Context context;
  SCOTCH_Dgraph plain;
  SCOTCH_Dgraph bound;
  SCOTCH_Strat strategy;
  SCOTCH_contextInit(&context);
  SCOTCH_contextOptionSetNum(&context, SCOTCH_OPTIONNUMDETERMINISTIC, 1);
  SCOTCH_contextRandomClone(&context);
  SCOTCH_contextRandomSeed(&context, 1);
  SCOTCH_contextThreadSpawn(&context, 1, nullptr);
  SCOTCH_dgraphInit(&plain, rawComm(nodes.comm()));
  SCOTCH_dgraphInit(&bound, rawComm(nodes.comm()));
  SCOTCH_stratInit(&strategy);
  const bool isDone =
      SCOTCH_dgraphBuild(&plain, 0, count, count, graph.start.data(), nullptr, nullptr, nullptr, edges, edges,
                         graph.neighbours.data(), nullptr, nullptr) == 0 &&
      SCOTCH_contextBindDgraph(&context, &plain, &bound) == 0 &&
      SCOTCH_stratDgraphMapBuild(&strategy, SCOTCH_STRATSPEED, nodes.size(), nodes.size(), imbalance) == 0 &&
      SCOTCH_dgraphPart(&bound, nodes.size(), &strategy, parts.data()) == 0;
  SCOTCH_stratExit(&strategy);
  SCOTCH_dgraphExit(&bound);
  SCOTCH_dgraphExit(&plain);
  SCOTCH_contextExit(&context);
  if (!nodes.all(isDone)) throw std::runtime_error("EPIC: PT-Scotch could not partition the rows.");
  return parts;
}

}  // namespace

bool canPartitionRows() {
  return true;
}

std::vector<long long> partitionRows(const CsrPattern& pattern, const std::vector<long long>& globalColumns,
                                     int rowsPerNode, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const Ranks nodes(comm, pattern.rows() / rowsPerNode);
  std::vector<long long> own(nodes.ownRows());
  std::iota(own.begin(), own.end(), nodes.firstRow());
  // A graph that its integers cannot count stays where it is.
  if (nodes.sum(2.0 * static_cast<double>(pattern.entries()) / rowsPerNode / rowsPerNode) <
      static_cast<double>(std::numeric_limits<SCOTCH_Num>::max())) {
    Graph graph = symmetricGraph(pattern, globalColumns, rowsPerNode, nodes);
    const std::vector<SCOTCH_Num> parts = ranksOf(graph, nodes);
    own = nodes.deliver(own, [&](long long node) { return parts[node - nodes.firstRow()]; });
  }
  std::vector<long long> rows;
  for (const long long node : own) {
    for (int k = 0; k < rowsPerNode; ++k) rows.push_back(node * rowsPerNode + k);
  }
  return rows;
}

}  // namespace epic::detail

#else

namespace epic::detail {

bool canPartitionRows() {
  return false;
}

std::vector<long long> partitionRows(const CsrPattern& /*pattern*/,
                                     const std::vector<long long>& /*globalColumns*/, int /*rowsPerNode*/,
                                     const Teuchos::RCP<const Teuchos::Comm<int>>& /*comm*/) {
  throw std::logic_error("EPIC was built without PT-Scotch.");
}

}  // namespace epic::detail

#endif
