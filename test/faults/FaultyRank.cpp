// faulty_rank PLACE RANK COUNT FILE: solves and writes the vectors, while that rank fails the COUNT-th time
// that it comes to the place. Each rank prints how it ended.
#include <Teuchos_CommHelpers.hpp>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>

#include "../mpi/Distributed.hpp"
#include "EPIC_TpetraFiles.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Phase.hpp"

namespace {

const char* faultyPlace = "";
std::atomic<long> visitsLeft = 0;
/// Where an allocation now is.
std::atomic<const char*> stage = "start";

bool failsAt(const char* place) {
  if (std::string_view(place) != faultyPlace || --visitsLeft != 0) return false;
  std::fputs("injected\n", stderr);
  return true;
}

void visit(const char* place) {
  if (failsAt(place)) throw std::domain_error("the planted fault");
}

}  // namespace

void* operator new(std::size_t bytes) {
  void* memory = failsAt(stage) ? nullptr : std::malloc(bytes > 0 ? bytes : 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(bytes > 0 ? bytes : 1);
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace epic::test {
namespace {

/// It may fail before the product's exchange, or at `place` after it.
Teuchos::RCP<const OP> fallible(const Teuchos::RCP<const OP>& op, const char* place) {
  return Teuchos::rcp(new FunctionOperator(op->getDomainMap(), [op, place](const MV& x, MV& y) {
    visit("exchange");
    op->apply(x, y);
    visit(place);
  }));
}

void solveAndWrite(const std::string& place, const std::string& file) {
  // So many pairs that T follows a window.
  const int nev = place == "change" ? 60 : 4;
  const GridPencil pencil{48};
  const MapPtr map = makeMap(Layout::Even, pencil.side * pencil.side);
  const auto problem = pencil.problem(map, nev);
  Teuchos::ParameterList list;
  list.set("Which", "SR").set("Convergence Tolerance", 1e-8);
  if (place != "change") list.sublist("Automatic Preconditioner").set("Type", "Multigrid");
  if (place == "A" || place == "exchange") problem->setOperator(fallible(problem->getOperator(), "A"));
  if (place == "M") problem->setM(fallible(problem->getM(), "M"));
  if (place == "T") problem->setPrec(fallible(tridiagonal(map, 1, 0.1), "T"));
  problem->setProblem();

  bool hasStepped = false;
  EpicManager manager(problem, list);
  manager.setProgressCallback([&](const Anasazi::EPICProgress& /*progress*/) {
    visit("callback");
    hasStepped = true;
    stage = "step";
    return true;
  });
  const detail::PhaseWatch phases([&](const char* /*phase*/) {
    stage = hasStepped ? "change" : "set-up";
    return true;
  });
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char* label, const void*, std::uint64_t) {
        if (std::string_view(label) == "EPIC::V" && failsAt("basis")) throw std::bad_alloc();
      });
  if (manager.solve() != Anasazi::Converged) throw std::logic_error("no convergence");
  stage = "end";

  const detail::FailureWatch watch(map->getComm().get());
  detail::together("the output", [&] {
    stage = "output";
    io::writeVectors(file, *problem->getSolution().Evecs);
  });
}

}  // namespace
}  // namespace epic::test

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (comm->getRank() == std::stoi(arguments.at(1))) {
    visitsLeft = std::stol(arguments.at(2));
    faultyPlace = arguments.at(0).c_str();
  }
  try {
    epic::test::solveAndWrite(arguments.at(0), arguments.at(3));
    std::printf("rank %d finished\n", comm->getRank());
  } catch (const std::exception& error) {
    std::printf("rank %d caught: %s\n", comm->getRank(), error.what());
  }
  faultyPlace = "";
  std::fflush(stdout);
  comm->barrier();
}
