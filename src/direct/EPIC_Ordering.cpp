#include "EPIC_Ordering.hpp"

#include <trilinos_amd.h>
#ifdef EPIC_HAVE_METIS
#include <metis.h>
#endif

#include <array>
#include <new>
#include <numeric>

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

#ifdef EPIC_HAVE_METIS
std::vector<int> nestedDissection(const NodeGraph& graph) {
  idx_t nodes = graph.nodes();
  std::vector<idx_t> start(graph.neighbours.start.begin(), graph.neighbours.start.end());
  std::vector<idx_t> neighbours(graph.neighbours.items.begin(), graph.neighbours.items.end());
  std::vector<idx_t> weights(nodes);
  for (int node = 0; node < nodes; ++node) weights[node] = graph.weight(node);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_COMPRESS] = 0;
  std::vector<idx_t> order(nodes);
  std::vector<idx_t> position(nodes);
  if (METIS_NodeND(&nodes, start.data(), neighbours.data(), weights.data(), options.data(), order.data(),
                   position.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return {order.begin(), order.end()};
}

/// METIS takes as long over an edge as a factorisation over so many multiply-adds.
constexpr double multiplyAddsPerEdge = 10000;
#endif

}  // namespace

EliminationTree chooseOrdering(const NodeGraph& graph) {
  EliminationTree tree = eliminationTree(graph, minimumDegree(graph));
#ifdef EPIC_HAVE_METIS
  const auto edges = static_cast<double>(graph.neighbours.items.size());
  if (edges > 0 && tree.size.multiplyAdds > multiplyAddsPerEdge * edges) {
    EliminationTree dissected = eliminationTree(graph, nestedDissection(graph));
    if (dissected.size.multiplyAdds < tree.size.multiplyAdds) return dissected;
  }
#endif
  return tree;
}

}  // namespace epic::detail
