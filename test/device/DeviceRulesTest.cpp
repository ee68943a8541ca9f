// The rules of a GPU: the host touches no device data, takes no view of the caller's, and a step copies no
// column to the host.
#include <gmock/gmock.h>

#include <Tpetra_Details_Behavior.hpp>
#include <algorithm>
#include <iostream>

#include "../mpi/Distributed.hpp"
#include "DeviceWatch.hpp"
#include "EPIC_Gallery.hpp"
#include "kernels/sparse/EPIC_Halo.hpp"

namespace epic::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr int nev = 4;
/// A rank's share of a column is then longer than any small matrix, and than the coarsest level.
constexpr int side = 90;

bool mpiReadsDevice() {
  return detail::assumesMpiReadsDevice<Tpetra::Details::Behavior>();
}

struct Watched {
  Anasazi::EPICReport report;
  /// The largest transfer to the host in a step, over the bytes of this rank's share of a column.
  double copiedColumns = 0;
  std::vector<DeviceWatch::Calls> ofSteps;

  int median(int DeviceWatch::Calls::*count) const {
    std::vector<int> counts;
    for (const DeviceWatch::Calls& step : ofSteps) counts.push_back(step.*count);
    std::sort(counts.begin(), counts.end());
    return counts.at(counts.size() / 2);
  }
};

Watched solveOnDevice(
    const Teuchos::RCP<Eigenproblem>& problem, Teuchos::ParameterList list,
    const std::function<void()>& holdMore = [] {}) {
  problem->setProblem();
  const DeviceWatch watch;
  for (const auto& [op, name] : {std::pair(problem->getOperator(), "A"), std::pair(problem->getM(), "M")}) {
    if (op) DeviceWatch::hold(dynamic_cast<const Crs&>(*op), name);
  }
  DeviceWatch::hold(*problem->getInitVec(), "the start");
  holdMore();

  Watched watched;
  const auto column = static_cast<double>(problem->getInitVec()->getLocalLength() * sizeof(double));
  EpicManager manager(problem, list.set("Which", "SR").set("Convergence Tolerance", 1e-7));
  manager.setProgressCallback([&](const Anasazi::EPICProgress& progress) {
    const auto bytes = static_cast<double>(DeviceWatch::takeLargestTransfer());
    if (progress.step > 1) watched.copiedColumns = std::max(watched.copiedColumns, bytes / column);
    watched.ofSteps.push_back(DeviceWatch::takeCalls());
    return true;
  });
  EXPECT_EQ(manager.solve(), Anasazi::Converged);
  EXPECT_THAT(DeviceWatch::takeBreaches(), IsEmpty());
  watched.report = manager.getReport();
  return watched;
}

Teuchos::ParameterList withType(const std::string& type) {
  Teuchos::ParameterList list;
  list.sublist("Automatic Preconditioner").set("Type", type);
  return list;
}

void expectValues(const Watched& watched, const std::vector<double>& expected) {
  ASSERT_EQ(watched.report.eigenvalues.size(), nev);
  for (int j = 0; j < nev; ++j) EXPECT_NEAR(watched.report.eigenvalues[j], expected[j], 1e-8 * expected[j]);
}

void expectStepsStayOnDevice(const Watched& watched) {
  // Otherwise the halos have to pass through the host, and on a graph they are as long as a column.
  if (Tpetra::getDefaultComm()->getSize() == 1 || mpiReadsDevice()) {
    EXPECT_LT(watched.copiedColumns, 0.5);
  }
}

Teuchos::RCP<Eigenproblem> problemOf(const gallery::Problem& made) {
  auto problem =
      Teuchos::rcp(new Eigenproblem(made.a, made.m, Teuchos::rcp(new MV(made.a->getRowMap(), nev))));
  problem->setHermitian(true);
  problem->setNEV(nev);
  return problem;
}

TEST(DeviceWatch, NoticesEachKindOfBreach) {
  const MapPtr map = makeMap(Layout::Even, side * side);
  const auto a = GridPencil{side}.a(map);
  const MV x(map, 1);
  const DeviceWatch watch;
  DeviceWatch::hold(*a, "A");
  DeviceWatch::hold(x, "x");
  EXPECT_EQ(a->getLocalMatrixHost().numRows(), x.getData(0).size());
  const auto array = detail::toDevice("EPIC::array", std::vector<int>{7});
  EXPECT_EQ(array(0), 7);
  EXPECT_THAT(DeviceWatch::takeBreaches(),
              ElementsAre("a host view was taken of A", "a host view was taken of x",
                          "the host touched EPIC::array"));
}

TEST(DeviceWatch, NoticesATouchAnywhereInAPage) {
  const DeviceWatch watch;
  constexpr int places = 256;
  std::vector<detail::DeviceArray<int>> arrays;
  for (int size = 1; size <= places; ++size) {
    arrays.push_back(detail::toDevice("EPIC::array", std::vector<int>(size, 7)));
    EXPECT_EQ(arrays.back()(size - 1), 7);
    EXPECT_THAT(DeviceWatch::takeBreaches(), ElementsAre("the host touched EPIC::array"));
  }
}

TEST(DeviceRules, MultigridKeepsItsStepsOnTheDevice) {
  const GridPencil pencil{side};
  for (const Layout layout : {Layout::Even, Layout::LargeIndices}) {
    const Watched watched =
        solveOnDevice(pencil.problem(makeMap(layout, side * side), nev), withType("Multigrid"));
    expectValues(watched, pencil.eigenvalues());
    expectStepsStayOnDevice(watched);
  }
}

TEST(DeviceRules, AStepWaitsOnlyForWhatItBranchesOn) {
  if (Tpetra::getDefaultComm()->getSize() > 1) GTEST_SKIP() << "Ranks also wait for their halos.";
  const Watched watched = solveOnDevice(
      problemOf(gallery::makeProblem("laplace3d:24", Tpetra::getDefaultComm())), withType("Multigrid"));
  const int launches = watched.median(&DeviceWatch::Calls::launches);
  const int copies = watched.median(&DeviceWatch::Calls::copiesToHost);
  std::cout << "A step makes " << launches << " launches and " << copies << " blocking copies.\n";
  // The norms of the residuals, their range before they are rounded for the cycle, and the projected pencil.
  EXPECT_LE(copies, 3);
  EXPECT_LE(launches, 50);
}

TEST(DeviceRules, EveryOtherTypeLeavesTheCallersDataAlone) {
  const GridPencil pencil{40};
  for (const char* type : {"Automatic", "MueLu", "Belos", "Ifpack2", "Cholesky", "Amesos2", "None"}) {
    SCOPED_TRACE(type);
    expectValues(solveOnDevice(pencil.problem(makeMap(Layout::Scattered, 40 * 40), nev), withType(type)),
                 pencil.eigenvalues());
  }
}

TEST(DeviceRules, ASolidsCoordinatesStayWhereTheyAre) {
  const gallery::Problem solid = gallery::makeProblem("elasticity3d:8", Tpetra::getDefaultComm());
  Teuchos::ParameterList list = withType("Multigrid");
  list.sublist("Automatic Preconditioner").set("Coordinates", solid.coordinates);
  const Watched watched = solveOnDevice(problemOf(solid), list,
                                        [&] { DeviceWatch::hold(*solid.coordinates, "the coordinates"); });
  expectStepsStayOnDevice(watched);
}

TEST(DeviceRules, APolynomialKeepsItsStepsOnTheDevice) {
  // A random potential on an expander: row i meets i ± 1, 3i, i/3, 7i and i/7 modulo a prime.
  constexpr int prime = 20011;
  const MapPtr map = makeMap(Layout::Even, prime);
  gallery::Problem hopping;
  hopping.a = makeMatrix(map, map, [](int i) {
    std::map<int, double> entries{{i - 1, -1}, {i + 1, -1}};
    for (const int factor : {3, 13341, 7, 11435}) entries[i * factor % prime] = -1;
    entries[i] = std::sin(1.0 * i * i);
    return entries;
  });
  const Watched watched = solveOnDevice(problemOf(hopping), {});
  EXPECT_EQ(watched.report.preconditioner, "Polynomial");
  expectStepsStayOnDevice(watched);
}

TEST(DeviceRules, SparseConstraintsCopyOnlyTheirForces) {
  const GridPencil pencil{side};
  const MapPtr map = makeMap(Layout::Even, side * side);
  const auto g = makeMatrix(map, makeMap(Layout::Even, side), [](int row) {
    return std::map<int, double>{{row / side, 1.0}};
  });
  const Watched watched =
      solveOnDevice(pencil.problem(map, nev), withType("Multigrid").set("Sparse Constraints", g),
                    [&] { DeviceWatch::hold(*g, "G"); });
  expectStepsStayOnDevice(watched);
}

TEST(DeviceRules, HalosPassThroughTheHostOnlyWhereMpiNeedsThat) {
  const CommPtr comm = Tpetra::getDefaultComm();
  const int next = (comm->getRank() + 1) % comm->getSize();
  const int last = (comm->getRank() + comm->getSize() - 1) % comm->getSize();
  const bool isAware = mpiReadsDevice();
  const DeviceWatch watch;
  std::vector<double> column(detail::tileRows + 1, comm->getRank());
  const auto values = detail::toDevice("EPIC::column", column);
  DeviceWatch::takeLargestTransfer();
  detail::Halo<double>({comm, isAware, 1, {{last, 1}}, {{next, 1}}, {0}})
      .fillGhosts({values.data(), 1, 0, 1});
  EXPECT_EQ(DeviceWatch::takeLargestTransfer(), isAware ? 0 : sizeof(double));
  detail::copyToHost(values.data(), column.size(), column.data());
  EXPECT_EQ(column.back(), last);
  EXPECT_THAT(DeviceWatch::takeBreaches(), IsEmpty());
}

}  // namespace
}  // namespace epic::test
