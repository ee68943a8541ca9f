#include <gtest/gtest.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_LAPACK.hpp>

#include <cmath>
#include <vector>

#include "AnasaziEPICSolMgr.hpp"
#include "Beam.hpp"
#include "Distributed.hpp"
#include "TestThreads.hpp"
#include "precond/multigrid/EPIC_CornerLevel.hpp"
#include "precond/multigrid/EPIC_MultigridPlan.hpp"
#include "precond/multigrid/EPIC_WholeNodes.hpp"

namespace epic::test {
namespace {

/// All of them, ascending, from LAPACK on the first rank.
std::vector<double> denseEigenvalues(const Sparse& matrix) {
  const auto comm = Tpetra::getDefaultComm();
  const int n = matrix.order;
  std::vector<double> values(n);
  if (comm->getRank() == 0) {
    std::vector<double> dense(static_cast<std::size_t>(n) * n);
    for (const Sparse::Entry& entry : matrix.entries) dense[entry.row + n * entry.col] += entry.value.real();
    std::vector<double> work(dense.size());
    int info = 0;
    Teuchos::LAPACK<int, double>().SYEV('N', 'L', n, dense.data(), n, values.data(), work.data(), n * n,
                                        &info);
    EXPECT_EQ(info, 0);
  }
  Teuchos::broadcast(*comm, 0, n, values.data());
  return values;
}

/// The traces of a beam's blocks, which are a multiple of the Laplacian on the same elements.
Sparse traces(const Sparse& matrix) {
  Sparse result{matrix.order / 3, {}};
  for (const Sparse::Entry& entry : matrix.entries) {
    if (entry.row % 3 == entry.col % 3) result.entries.push_back({entry.row / 3, entry.col / 3, entry.value});
  }
  return result;
}

/// A function of the global row.
template <class Function>
Block tabulated(const detail::MapPointer& map, const Function& function) {
  Block result(map, 1);
  for (const auto row : detail::localElements(*map))
    result.replaceGlobalValue(row, 0, function(static_cast<int>(row)));
  return result;
}

double distance(const Block& x, const Block& y) {
  Block difference(x, Teuchos::Copy);
  difference.update(-1, y, 1);
  return difference.getVector(0)->normInf();
}

TEST(CornerLevel, InterpolatesLinearFunctionsExactly) {
  // The grid is 9 × 9 × 13 nodes, of which 5 × 5 × 7 are corners.
  const Sparse matrix = traces(Beam({4, 4, 6}, 2, unsupported).stiffness());
  for (const Layout layout : {Layout::Even, Layout::FirstRankEmpty}) {
    const auto a = distributed(matrix, layout);
    const auto corners = detail::coarsenToCorners(a, 1);
    ASSERT_TRUE(corners);
    EXPECT_GE(corners->a->getGlobalNumRows(), 5 * 5 * 7);
    EXPECT_LT(corners->a->getGlobalNumRows(), 2 * matrix.order / 5);

    const Block linear =
        tabulated(a->getRowMap(), [](int n) { return n % 9 + 20 * (n / 9 % 9) - 7 * (n / 81); });
    Block interpolated(a->getRowMap(), 1);
    corners->p->apply(*corners->injected(linear), interpolated);
    EXPECT_EQ(distance(interpolated, linear), 0);
  }
}

TEST(CornerLevel, IsNotMadeForLinearElementsOrScaledRows) {
  EXPECT_FALSE(detail::coarsenToCorners(distributed(laplacian({9, 8, 7})), 1));
  EXPECT_FALSE(detail::coarsenToCorners(distributed(traces(Beam({4, 4, 6}, 1, clamped).stiffness())), 1));
  Sparse scaled = traces(Beam({3, 3, 4}, 2, clamped).stiffness());
  EXPECT_TRUE(detail::coarsenToCorners(distributed(scaled), 1));
  for (Sparse::Entry& entry : scaled.entries) entry.value *= (1 + entry.row % 5) * (1 + entry.col % 5);
  EXPECT_FALSE(detail::coarsenToCorners(distributed(scaled), 1));
}

TEST(WholeNodes, PutEachUnknownInItsDirection) {
  const auto slides = [](const GridPoint& node, int direction) {
    return direction < 2 && node[direction] == 0;
  };
  const Sparse matrix = Beam({5, 5, 5}, 1, slides).stiffness();
  std::vector<int> directions;
  for (int i = 0; i < 3 * 6 * 6 * 6; ++i) {
    if (!slides({i / 3 % 6, i / 18 % 6, i / 108}, i % 3)) directions.push_back(i % 3);
  }
  const auto a = distributed(matrix);
  const auto whole = detail::makeNodesWhole(*a, 3);
  ASSERT_TRUE(whole);
  EXPECT_EQ(whole->unknownsPerNode, 3);

  const detail::MapPointer padded = whole->matrix->getRowMap();
  Block found(a->getRowMap(), 1);
  whole->padding.around([&](const Block&, Block& x) {
    x.assign(tabulated(padded, [](int row) { return row % 3; }));
  })(found, found);
  EXPECT_EQ(distance(found, tabulated(a->getRowMap(), [&](int row) { return directions[row]; })), 0);

  const Block x = tabulated(a->getRowMap(), [](int row) { return std::sin(row); });
  Block product(a->getRowMap(), 1);
  a->apply(x, product);
  whole->padding.around([&](const Block& b, Block& y) { whole->matrix->apply(Block(b, Teuchos::Copy), y); })(
      x, found);
  EXPECT_LT(distance(found, product), 1e-14 * rowSumNorm(matrix));
}

TEST(WholeNodes, AreNotMadeWhereNoneIsMissingOrRowsAreScalar) {
  // Each of up to three ranks has whole nodes.
  EXPECT_FALSE(detail::makeNodesWhole(*distributed(Beam({3, 3, 6}, 1, clamped).stiffness()), 3));
  EXPECT_FALSE(detail::makeNodesWhole(*distributed(laplacian({9, 8, 7})), 1));
}

class SolidSolve : public testing::Test {
 protected:
  static constexpr int nev = 16;

  SolidSolve() {
    list.set("Which", "SR").set("Maximum Iterations", 3000).set("Verbosity", 0);
    list.set("Convergence Measure", "Scale Free").set("Convergence Tolerance", 1e-7);
    automatic.set("Type", "Multigrid");
  }

  /// Checks the values, and gives the columns through T for each.
  double columnsPerPair(const OperatorPointer& a, const std::vector<double>& exact) {
    using Operator = Tpetra::Operator<double>;
    using Problem = Anasazi::BasicEigenproblem<double, Block, Operator>;
    const auto problem = Teuchos::rcp(new Problem(a, Teuchos::rcp(new Block(a->getDomainMap(), nev))));
    problem->setNEV(nev);
    problem->setHermitian(true);
    problem->setProblem();
    Teuchos::ParameterList copy = withTestThreads(list);
    Anasazi::EPICSolMgr<double, Block, Operator> manager(problem, copy);
    EXPECT_EQ(manager.solve(), Anasazi::Converged);
    const Anasazi::EPICReport report = manager.getReport();
    EXPECT_EQ(report.preconditioner, "Multigrid") << report.preconditionerReason;
    for (int j = 0; j < nev; ++j) EXPECT_NEAR(report.eigenvalues.at(j), exact[j], 1e-9 * exact[nev - 1]) << j;
    return static_cast<double>(report.preconditionerApplications) / nev;
  }

  /// A key in the sublist, here with its default, leaves all levels to MueLu.
  double columnsOfAggregationAlone(const OperatorPointer& a, const std::vector<double>& exact) {
    automatic.sublist("MueLu").set("max levels", 10);
    const double columns = columnsPerPair(a, exact);
    automatic.remove("MueLu");
    return columns;
  }

  Teuchos::ParameterList list;
  Teuchos::ParameterList& automatic = list.sublist("Automatic Preconditioner");
};

TEST_F(SolidSolve, QuadraticElementsTakeFewColumnsHoweverTheyAreHeld) {
  for (const IsHeld isHeld : {clamped, onRollers, unsupported}) {
    const Sparse matrix = Beam({2, 3, 8}, 2, isHeld).stiffness();
    const std::vector<double> exact = denseEigenvalues(matrix);
    for (const Layout layout : {Layout::FirstRankEmpty, Layout::HugeAndReversed})
      EXPECT_LT(columnsPerPair(distributed(matrix, layout), exact), 16);
  }
}

TEST_F(SolidSolve, CornersThatMayNotBeFactoredAreAggregated) {
  const Sparse matrix = Beam({2, 2, 20}, 2, clamped).stiffness();
  const std::vector<double> exact = denseEigenvalues(matrix);
  const auto a = distributed(matrix);
  ASSERT_GT(detail::coarsenToCorners(distributed(traces(matrix)), 1).value().a->getGlobalNumRows(),
            detail::coarsestRows / 3);
  automatic.set("Memory Budget", 0.0);
  EXPECT_LT(columnsPerPair(a, exact), 0.6 * columnsOfAggregationAlone(a, exact));
}

TEST_F(SolidSolve, LearntModesStandInForTheRotations) {
  for (const IsHeld isHeld : {clamped, unsupported}) {
    const Sparse matrix = Beam({2, 3, 50}, 1, isHeld).stiffness();
    const std::vector<double> exact = denseEigenvalues(matrix);
    const auto a = distributed(matrix);
    EXPECT_LT(columnsPerPair(a, exact), 0.8 * columnsOfAggregationAlone(a, exact));
  }
}

TEST_F(SolidSolve, GivenVectorsServeNodesOfSeveralSizes) {
  const Sparse matrix = Beam({3, 3, 30}, 1, onRollers).stiffness();
  const std::vector<double> exact = denseEigenvalues(matrix);
  const auto a = distributed(matrix);
  const auto translations = Teuchos::rcp(new Block(a->getRowMap(), 3));
  int row = 0;
  for (int i = 0; i < 3 * 4 * 4 * 31; ++i) {
    if (onRollers({i / 3 % 4, i / 12 % 4, i / 48}, i % 3)) continue;
    if (a->getRowMap()->isNodeGlobalElement(row)) translations->replaceGlobalValue(row, i % 3, 1);
    ++row;
  }
  automatic.set("Near Null Space", translations);
  const double withThree = columnsPerPair(a, exact);
  automatic.set("Near Null Space", translations->subViewNonConst(Teuchos::Range1D(0, 0)));
  EXPECT_LT(withThree, 0.8 * columnsPerPair(a, exact));
}

}  // namespace
}  // namespace epic::test
