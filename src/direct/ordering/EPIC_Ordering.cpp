#include "EPIC_Ordering.hpp"

#include <trilinos_amd.h>

#include <new>
#include <numeric>
#include <utility>

#include "EPIC_Dissection.hpp"

namespace epic::detail {
namespace {

std::vector<int> minimumDegree(const NodeGraph& graph) {
  std::vector<int> order(graph.nodes());
  std::iota(order.begin(), order.end(), 0);
  if (graph.neighbours.items.empty()) return order;
  const int status = trilinos_amd_order(graph.nodes(), graph.neighbours.start.data(),
                                        graph.neighbours.items.data(), order.data(), nullptr, nullptr);
  if (status < TRILINOS_AMD_OK) throw std::bad_alloc();
  return order;
}

/// What nested dissection takes, and what it saves of the work with a minimum-degree factor: about half the
/// multiply-adds, and a third of the entries in the factorisation and in a few hundred solves. In
/// nanoseconds.
constexpr double dissectionPerNode = 2000;
constexpr double dissectionPerEdge = 200;
constexpr double savedPerMultiplyAdd = 0.025;
constexpr double savedPerEntry = 15;

bool dissectionPays(const NodeGraph& graph, const FactorSize& size) {
  const auto edges = static_cast<double>(graph.neighbours.items.size());
  const double saved = savedPerMultiplyAdd * size.multiplyAdds + savedPerEntry * size.entries;
  return edges > 0 && saved > dissectionPerNode * graph.nodes() + dissectionPerEdge * edges;
}

}  // namespace

EliminationTree chooseOrdering(const NodeGraph& graph, const Ranks& ranks) {
  EliminationTree tree;
  ranks.together([&] { tree = eliminationTree(graph, minimumDegree(graph)); });
  if (ranks.all(!dissectionPays(graph, tree.size))) return tree;
  const std::vector<int> order = nestedDissection(graph, ranks);
  ranks.together([&] {
    EliminationTree dissected = eliminationTree(graph, order);
    if (dissected.size.multiplyAdds < tree.size.multiplyAdds) tree = std::move(dissected);
  });
  return tree;
}

}  // namespace epic::detail
