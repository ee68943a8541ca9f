// The solve may move the rows, between the ranks or within them. The caller never sees that.
#include <numeric>
#include <random>

#include "Distributed.hpp"
#include "precond/matrix/EPIC_Partition.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"

namespace epic::test {
namespace {

/// Enough rows on each of eight ranks for a move to be considered.
constexpr GridPencil largeGrid{210};
constexpr int largeRows = largeGrid.side * largeGrid.side;
constexpr int movedPairs = 4;

/// As a mesher might number them.
MapPtr shuffledMap() {
  std::vector<Global> rows(largeRows);
  std::iota(rows.begin(), rows.end(), 0);
  std::shuffle(rows.begin(), rows.end(), std::mt19937(1));
  const CommPtr comm = Tpetra::getDefaultComm();
  const auto startOf = [&](int rank) { return rows.begin() + largeRows * rank / comm->getSize(); };
  const std::vector<Global> own(startOf(comm->getRank()), startOf(comm->getRank() + 1));
  return Teuchos::rcp(new Tpetra::Map<>(largeRows, own, 0, comm));
}

std::vector<double> leastOfLargeGrid(double factor = 1) {
  std::vector<double> values = largeGrid.eigenvalues();
  values.resize(movedPairs);
  for (double& value : values) value *= factor;
  return values;
}

long long columnsOn(const MapPtr& map) {
  Teuchos::ParameterList list = listFor("Multigrid");
  EpicManager manager(largeGrid.problem(map, movedPairs), list);
  expectPairs(manager, leastOfLargeGrid());
  return manager.getReport().preconditionerApplications;
}

TEST(MovedRows, ScatteredRowsGetAsGoodACycleAsOrderedOnes) {
  if (!detail::canPartitionRows()) GTEST_SKIP() << "This build has no PT-Scotch.";
  const long long ordered = columnsOn(makeMap(Layout::Even, largeRows));
  EXPECT_LT(columnsOn(shuffledMap()), 1.3 * ordered);
  EXPECT_LT(columnsOn(makeMap(Layout::AllOnLastRank, largeRows)), 1.3 * ordered);
}

TEST(MovedRows, ScatteredRowsArePartitionedEvenlyWithFewGhostsAndAlwaysAlike) {
  if (!detail::canPartitionRows()) GTEST_SKIP() << "This build has no PT-Scotch.";
  detail::WorkingPencil<double> pencil(largeGrid.a(shuffledMap()), Teuchos::null, std::nullopt);
  const MapPtr rows = detail::partitionedRows(*pencil.stiffness(), 1);
  EXPECT_TRUE(rows->isSameAs(*detail::partitionedRows(*pencil.stiffness(), 1)));
  pencil.moveRows(rows);
  const detail::PencilTraits traits = pencil.survey();
  EXPECT_LT(traits.mostOwnRows * traits.ranks, 1.1 * largeRows);
  EXPECT_LT(traits.mostGhosts, 6 * largeGrid.side);
}

TEST(MovedRows, ASequenceGoesOnWithItsVectorsAndItsPreconditioner) {
  for (const char* type : {"Multigrid", "Automatic"}) {
    const MapPtr map = shuffledMap();
    Teuchos::ParameterList list = listFor(type);
    EpicManager manager(largeGrid.problem(map, movedPairs), list);
    expectPairs(manager, leastOfLargeGrid());
    const long long cold = manager.getReport().preconditionerApplications;
    const auto stiffer = largeGrid.stencil(map, {1.1 * 8 / 3, -1.1 / 3, -1.1 / 3});
    manager.update(stiffer);
    expectPairs(manager, leastOfLargeGrid(1.1));
    EXPECT_LT(manager.getReport().preconditionerApplications, cold) << type;
    EXPECT_EQ(manager.getReport().predecessors.front(), 0);
  }
}

TEST(MovedRows, ThePreconditionerAloneMovesWhereTheSolveCannot) {
  const MapPtr map = shuffledMap();
  const auto constant = Teuchos::rcp(new MV(map, 1));
  constant->putScalar(1);
  Teuchos::ParameterList list = listFor("Multigrid").set("Tuned Kernels", false);
  list.sublist("Automatic Preconditioner").set("Near Null Space", constant);
  EpicManager manager(largeGrid.problem(map, movedPairs), list);
  expectPairs(manager, leastOfLargeGrid());
}

TEST(MovedRows, AComplaintNamesTheCallersRow) {
  const MapPtr map = shuffledMap();
  const auto problem = largeGrid.problem(map, movedPairs);
  problem->setM(makeMatrix(map, map, [](int row) {
    return std::map<int, double>{{row, row == 776 ? -1 : 1}};
  }));
  problem->setProblem();
  Teuchos::ParameterList list = listFor("Multigrid").set("Verbosity", 0);
  EpicManager manager(problem, list);
  EXPECT_EQ(manager.solve(), Anasazi::Unconverged);
  EXPECT_NE(manager.getReport().message.find("its row 777,"), std::string::npos)
      << manager.getReport().message;
}

}  // namespace
}  // namespace epic::test
