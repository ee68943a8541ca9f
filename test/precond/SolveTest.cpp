#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "AnasaziEPICSolMgr.hpp"
#include "Distributed.hpp"
#include "EPIC_Gallery.hpp"
#include "Graphs.hpp"
#include "TestThreads.hpp"
#include "precond/choice/EPIC_BallGrowth.hpp"
#include "support/EPIC_Phase.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::test {
namespace {

class AutomaticSolve : public testing::Test {
 protected:
  static constexpr int nev = 4;

  AutomaticSolve() {
    list.set("Which", "SR").set("Maximum Iterations", 1000).set("Verbosity", 0);
    list.set("Convergence Measure", "Scale Free").set("Convergence Tolerance", 1e-7);
  }

  Anasazi::EPICReport solve(const OperatorPointer& a, const OperatorPointer& m = Teuchos::null,
                            Anasazi::ReturnType expected = Anasazi::Converged) {
    using Operator = Tpetra::Operator<double>;
    const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Block, Operator>(
        a, m, Teuchos::rcp(new Block(a->getDomainMap(), nev))));
    problem->setHermitian(true);
    problem->setNEV(nev);
    problem->setProblem();
    Teuchos::ParameterList copy = withTestThreads(list);
    Anasazi::EPICSolMgr<double, Block, Operator> manager(problem, copy);
    manager.setProgressCallback([](const auto&) { return !detail::PhaseWatch::hasInterrupted(); });
    EXPECT_EQ(manager.solve(), expected) << manager.getReport().message;
    return manager.getReport();
  }

  /// The last rank alone asks to stop, once the phase has begun.
  Anasazi::EPICReport interruptIn(const std::string& phase, const OperatorPointer& a) {
    const auto comm = a->getDomainMap()->getComm();
    bool hasBegun = false;
    const detail::PhaseWatch watch([&](const char* name) {
      hasBegun = hasBegun || name == phase;
      return !hasBegun || comm->getRank() + 1 < comm->getSize();
    });
    Anasazi::EPICReport report = solve(a, Teuchos::null, Anasazi::Unconverged);
    EXPECT_EQ(report.stopReason, Anasazi::EPICStopReason::Interrupted) << phase;
    EXPECT_EQ(report.certificate, Anasazi::EPICCertificate::None) << phase;
    return report;
  }

  static void expectValues(const Anasazi::EPICReport& report, const std::vector<double>& exact,
                           double offset = 0) {
    ASSERT_EQ(report.eigenvalues.size(), nev);
    for (int j = 0; j < nev; ++j)
      EXPECT_NEAR(report.eigenvalues[j], exact[j] + offset, 1e-7) << report.preconditionerReason;
  }

  Teuchos::ParameterList list;
  Teuchos::ParameterList& automatic = list.sublist("Automatic Preconditioner");
  const std::vector<int> grid{41, 37};
  const int order = 41 * 37;
};

TEST_F(AutomaticSolve, ShiftsBelowSingularIndefiniteAndClusteredSpectra) {
  for (const char* type : {"Multigrid", "Cholesky", "Amesos2"}) {
    automatic.set("Type", type);
    for (const double offset : {0.0, -0.02, -1.0, -4.0, -9.0, 30.0}) {
      const Boundary boundary = offset == 0 ? Boundary::Free : Boundary::Fixed;
      const Anasazi::EPICReport report =
          solve(distributed(laplacian(grid, boundary) + offset * identity(order)));
      SCOPED_TRACE(report.preconditionerReason);
      expectValues(report, laplacianEigenvalues(grid, boundary), offset);
      EXPECT_LT(report.shift, report.eigenvalues.front());
      EXPECT_LT(report.preconditionerApplications, 50 * nev);
    }
  }
}

TEST(SurveyOnRanks, FindsTheGrowthOfTheWholeGraph) {
  for (const Sparse& matrix : {randomGraph(10000, 3), laplacian({70, 70}), laplacian({24, 24, 24})}) {
    const double whole = detail::ballGrowth(
        LocalRows(matrix), [](int column) { return column; }, Teuchos::SerialComm<int>());
    for (const Layout layout : {Layout::Even, Layout::FirstRankEmpty}) {
      const auto a = distributed(matrix, layout);
      const auto local = a->getLocalMatrixHost().graph;
      const detail::CsrPattern part{{local.row_map.data(), local.row_map.data() + local.row_map.size()},
                                    local.entries.data()};
      const auto globalColumn = [&](int column) { return a->getColMap()->getGlobalElement(column); };
      EXPECT_EQ(detail::ballGrowth(part, globalColumn, *a->getComm()), whole);
    }
  }
}

TEST_F(AutomaticSolve, EndsAfterOneStepWhenTheFirstSetUpIsInterrupted) {
  for (const auto& [type, phase] : {std::pair{"Cholesky", "Ordering the rows"},
                                    {"Cholesky", "Factoring"},
                                    {"Multigrid", "Setting up multigrid"}}) {
    automatic.set("Type", type);
    const Anasazi::EPICReport report = interruptIn(phase, distributed(laplacian(grid)));
    EXPECT_EQ(report.steps, 1);
    EXPECT_EQ(report.preconditioner, "None");
    EXPECT_EQ(report.eigenvalues.size(), nev);
  }
}

TEST_F(AutomaticSolve, KeepsItsPairsWhenAChangeOfTIsInterrupted) {
  // Multigrid at the shift 0 is slow on this cluster, so a factorisation is considered.
  automatic.sublist("MueLu").set("max levels", 3);
  list.set("Convergence Tolerance", 1e-10);
  const auto a = distributed(laplacian({2000}) + 5 * tridiagonal(2000, 1, 4, 1));
  const Anasazi::EPICReport report = interruptIn("Factoring", a);
  EXPECT_GT(report.steps, 1);
  EXPECT_THAT(report.preconditionerReason, testing::HasSubstr("interrupted"));
  EXPECT_NEAR(report.eigenvalues.at(0), 14, 0.1);
}

TEST_F(AutomaticSolve, DoesNotConvergeWhenACountThatWasAskedForIsInterrupted) {
  list.set("Certify", true);
  expectValues(interruptIn("Counting eigenvalues", distributed(laplacian(grid))), laplacianEigenvalues(grid));
  list.set("Interval Lower Bound", 0.0).set("Interval Upper Bound", 0.1);
  interruptIn("Counting eigenvalues", distributed(laplacian(grid)));
}

TEST_F(AutomaticSolve, FindsTheShiftOfAClusterThatTheEntriesHide) {
  const auto m = distributed(tridiagonal(2000, 1, 4, 1));
  const auto a = distributed(laplacian({2000}) + 5 * tridiagonal(2000, 1, 4, 1));
  std::vector<double> exact = laplacianEigenvalues({2000});
  for (double& value : exact) value /= 6 - value;
  list.set("Convergence Tolerance", 1e-10);
  const Anasazi::EPICReport report = solve(a, m);
  expectValues(report, exact, 5);
  EXPECT_GT(report.shift, 4.99);
  EXPECT_LT(report.preconditionerApplications, 75 * nev) << report.preconditionerReason;
}

TEST_F(AutomaticSolve, DoesNotMissAValueFarBelowTheRest) {
  // The diagonal is positive, and neither constants nor an inverse at zero would notice the last block.
  const Sparse matrix = blockDiagonal({laplacian({200}), tridiagonal(2, 1000, 1, 1000)});
  std::vector<double> exact = laplacianEigenvalues({200});
  exact.insert(exact.begin(), -999);
  for (const char* type : {"Automatic", "Amesos2"}) {
    automatic.set("Type", type);
    list.set("Convergence Tolerance", 1e-6);
    expectValues(solve(distributed(matrix)), exact);
  }
}

TEST_F(AutomaticSolve, FindsTheNullModesOfAGraphWithLoneVertices) {
  const Sparse graph = blockDiagonal({laplacian(grid, Boundary::Free), Sparse{2, {}}});
  std::vector<double> exact = laplacianEigenvalues(grid, Boundary::Free);
  exact.insert(exact.begin(), 2, 0.0);
  for (const char* type : {"Automatic", "Multigrid"}) {
    automatic.set("Type", type);
    expectValues(solve(distributed(graph)), exact);
  }
}

TEST_F(AutomaticSolve, ShiftsASingularMatrixWhoseMassIsMatrixFree) {
  const Anasazi::EPICReport report = solve(distributed(2 * laplacian(grid, Boundary::Free)),
                                           Teuchos::rcp(new Hidden(distributed(2 * identity(order)))));
  expectValues(report, laplacianEigenvalues(grid, Boundary::Free));
  EXPECT_LT(report.shift, 0);
}

/// The edges of a grid on a torus. A is the square of their curl, and G the gradient of the nodes.
TEST_F(AutomaticSolve, SparseConstraintsKeepItOffALargeNullSpace) {
  using Global = Tpetra::Map<>::global_ordinal_type;
  const int wide = 17;
  const int nodes = wide * 13;
  const auto east = [&](int node) { return node - node % wide + (node + 1) % wide; };
  const auto north = [&](int node) { return (node + wide) % nodes; };
  Sparse curlCurl{2 * nodes, {}};
  for (int node = 0; node < nodes; ++node) {
    const std::array edges{node, nodes + east(node), north(node), nodes + node};
    for (int k = 0; k < 16; ++k)
      curlCurl.entries.push_back({edges[k / 4], edges[k % 4], k / 8 == k % 4 / 2 ? 1 : -1});
  }
  const auto a = distributed(curlCurl);
  const auto gradient = Teuchos::rcp(new Tpetra::CrsMatrix<double>(a->getRowMap(), 2));
  for (const Global edge : detail::localElements(*a->getRowMap())) {
    const int from = static_cast<int>(edge % nodes);
    const std::array<Global, 2> ends{from, edge < nodes ? east(from) : north(from)};
    gradient->insertGlobalValues(edge, 2, std::array{-1.0, 1.0}.data(), ends.data());
  }
  gradient->fillComplete(Teuchos::rcp(new Tpetra::Map<>(nodes, 0, a->getComm())), a->getRowMap());

  EXPECT_THAT(solve(a).warnings, testing::Contains(testing::HasSubstr("null modes")));
  // The torus has two constant fields that are no gradients, and the constant potential has no gradient.
  std::vector<double> exact = laplacianEigenvalues({wide, 13}, Boundary::Periodic);
  exact.insert(exact.begin(), 0.0);
  list.set("Sparse Constraints", gradient);
  const Anasazi::EPICReport report = solve(a);
  expectValues(report, exact);
  EXPECT_LT(report.preconditionerApplications, 50 * nev);
}

TEST_F(AutomaticSolve, CoordinatesMakeElasticityCheaper) {
  const gallery::Problem body = gallery::makeProblem("elasticity3d:7", Tpetra::getDefaultComm());
  automatic.set("Type", "Cholesky");
  const std::vector<double> exact = solve(body.a, body.m).eigenvalues;
  automatic.set("Type", "Multigrid");
  const Anasazi::EPICReport without = solve(body.a, body.m);
  automatic.set("Coordinates", body.coordinates);
  const Anasazi::EPICReport with = solve(body.a, body.m);
  expectValues(with, exact);
  EXPECT_LT(with.preconditionerApplications, 0.85 * without.preconditionerApplications);
}

TEST_F(AutomaticSolve, LeavesAWeakCycleWithOrWithoutAFactorisation) {
  // The square of the Laplacian bends like a plate, which constants on aggregates cannot follow.
  const Sparse membrane = laplacian({30, 31});
  const Sparse plate = toSparse(membrane * toDense(membrane));
  std::vector<double> exact = laplacianEigenvalues({30, 31});
  for (double& value : exact) value *= value;
  automatic.sublist("MueLu").set("max levels", 1).set("coarse: type", "CHEBYSHEV");

  const Anasazi::EPICReport factored = solve(distributed(plate));
  expectValues(factored, exact);
  EXPECT_EQ(factored.preconditioner, "Cholesky") << factored.preconditionerReason;

  automatic.set("Memory Budget", 0.0);
  expectValues(solve(distributed(plate)), exact);

  // On beams an incomplete factor is nearly complete.
  std::vector<Sparse> beams;
  exact.clear();
  for (int rows = 80; rows < 110; ++rows) {
    beams.push_back(toSparse(laplacian({rows}) * toDense(laplacian({rows}))));
    for (const double value : laplacianEigenvalues({rows})) exact.push_back(value * value);
  }
  std::sort(exact.begin(), exact.end());
  const Anasazi::EPICReport iterated = solve(distributed(blockDiagonal(beams)));
  expectValues(iterated, exact);
  EXPECT_THAT(iterated.preconditioner, testing::HasSubstr("Belos around Ifpack2"))
      << iterated.preconditionerReason;
}

}  // namespace
}  // namespace epic::test
