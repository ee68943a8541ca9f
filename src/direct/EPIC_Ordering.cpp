#include "EPIC_Ordering.hpp"

#include <trilinos_amd.h>
#ifdef EPIC_HAVE_METIS
#include <metis.h>
#endif

#include <array>
#include <csignal>
#include <cstdlib>
#include <new>
#include <numeric>
#include <optional>

#include "EPIC_Memory.hpp"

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
/// METIS reseeds rand(), and takes over two signals to report its errors. This gives the program its own
/// back.
class ProcessStateKeeper {
 public:
  ProcessStateKeeper()
      : randomState_(initstate(1, reinterpret_cast<char*>(borrowed_.data()), sizeof(borrowed_))) {
    sigaction(SIGTERM, nullptr, &onTerminate_);
    sigaction(SIGABRT, nullptr, &onAbort_);
    pthread_sigmask(SIG_BLOCK, nullptr, &blocked_);
  }
  ProcessStateKeeper(const ProcessStateKeeper&) = delete;
  ProcessStateKeeper& operator=(const ProcessStateKeeper&) = delete;
  ~ProcessStateKeeper() {
    setstate(randomState_);
    sigaction(SIGTERM, &onTerminate_, nullptr);
    sigaction(SIGABRT, &onAbort_, nullptr);
    pthread_sigmask(SIG_SETMASK, &blocked_, nullptr);
  }

 private:
  std::array<int, 32> borrowed_{};
  char* randomState_;
  struct sigaction onTerminate_ {};
  struct sigaction onAbort_ {};
  sigset_t blocked_{};
};

std::optional<std::vector<int>> nestedDissection(const NodeGraph& graph) {
  idx_t nodes = graph.nodes();
  std::vector<idx_t> start(graph.neighbours.start.begin(), graph.neighbours.start.end());
  std::vector<idx_t> neighbours(graph.neighbours.items.begin(), graph.neighbours.items.end());
  std::vector<idx_t> weights(nodes);
  for (int node = 0; node < nodes; ++node) weights[node] = graph.weight(node);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_COMPRESS] = 0;
  options[METIS_OPTION_NITER] = 1;  // A fifth faster than ten refinements, for at most 4 % more entries.
  std::vector<idx_t> order(nodes);
  std::vector<idx_t> position(nodes);
  int status = METIS_OK;
  {
    const ProcessStateKeeper keeper;
    status = METIS_NodeND(&nodes, start.data(), neighbours.data(), weights.data(), options.data(),
                          order.data(), position.data());
  }
  // The graph is valid, so this error is a SIGTERM that was meant for the program.
  if (status == METIS_ERROR) std::raise(SIGTERM);
  if (status != METIS_OK) return {};
  return std::vector<int>(order.begin(), order.end());
}

/// What METIS takes, and what it saves of the work with a minimum-degree factor: about half the
/// multiply-adds, and a third of the entries in the factorisation and in a few hundred solves. In
/// nanoseconds.
constexpr double metisPerNode = 3000;
constexpr double metisPerEdge = 300;
constexpr double savedPerMultiplyAdd = 0.025;
constexpr double savedPerEntry = 15;
/// METIS prints when its memory runs out, so it is not started without so many bytes.
constexpr double metisBytesPerNode = 200;
constexpr double metisBytesPerEdge = 60;

bool dissectionPays(const NodeGraph& graph, const FactorSize& size) {
  const auto edges = static_cast<double>(graph.neighbours.items.size());
  const double saved = savedPerMultiplyAdd * size.multiplyAdds + savedPerEntry * size.entries;
  return edges > 0 && saved > metisPerNode * graph.nodes() + metisPerEdge * edges &&
         metisBytesPerNode * graph.nodes() + metisBytesPerEdge * edges < memoryLeftToProcess() * bytesPerMiB;
}
#endif

}  // namespace

EliminationTree chooseOrdering(const NodeGraph& graph) {
  EliminationTree tree = eliminationTree(graph, minimumDegree(graph));
#ifdef EPIC_HAVE_METIS
  if (!dissectionPays(graph, tree.size)) return tree;
  if (const std::optional<std::vector<int>> order = nestedDissection(graph)) {
    EliminationTree dissected = eliminationTree(graph, *order);
    if (dissected.size.multiplyAdds < tree.size.multiplyAdds) return dissected;
  }
#endif
  return tree;
}

}  // namespace epic::detail
