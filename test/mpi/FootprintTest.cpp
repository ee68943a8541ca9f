// What a rank allocates follows its share of the rows, and not the size of the problem.
#include <Teuchos_DefaultMpiComm.hpp>

#include "AllocationWatch.hpp"
#include "Distributed.hpp"
#include "EPIC_Gallery.hpp"

namespace epic::test {
namespace {

/// One rank has so few rows that anything as long as the problem stands out among its allocations.
class FootprintTest : public testing::Test {
 protected:
  static constexpr GridPencil pencil{200};
  static constexpr int rows = pencil.side * pencil.side;
  static constexpr std::size_t anIndexForEachRow = rows * sizeof(int);

  void SetUp() override {
    if (comm->getSize() == 1) GTEST_SKIP() << "One rank holds everything.";
  }

  /// This rank's largest allocation in a solve, with the set-up of T.
  std::size_t largestInSolve(const std::string& type, int lightRank) const {
    const int others = comm->getSize() - 1;
    const int heavy = (rows - pencil.side) / others;
    const int own = comm->getRank() == lightRank ? rows - others * heavy : heavy;
    const auto problem = pencil.problem(Teuchos::rcp(new Tpetra::Map<>(rows, own, 0, comm)), 1);
    Teuchos::ParameterList list;
    list.set("Which", "SR").set("Convergence Tolerance", 1e-6);
    Teuchos::ParameterList& sublist =
        list.sublist("Automatic Preconditioner").set("Type", type).set("Move Rows", false);
    // The coarsest level is factored, and so gathered.
    if (type != "Cholesky") sublist.sublist("MueLu").set("coarse: max size", 100);

    const AllocationWatch watch;
    EXPECT_EQ(EpicManager(problem, list).solve(), Anasazi::Converged);
    return watch.takeLargest();
  }

  CommPtr comm = Tpetra::getDefaultComm();
};

TEST_F(FootprintTest, NoRankHoldsAWholeVectorOrMatrixWithMultigrid) {
  for (const int lightRank : {0, comm->getSize() - 1}) {
    const std::size_t largest = largestInSolve("Multigrid", lightRank);
    EXPECT_TRUE(comm->getRank() != lightRank || largest < anIndexForEachRow) << largest << " bytes";
  }
}

TEST_F(FootprintTest, AFactorisationIsTheExceptionAndLiesOnTheFirstRank) {
  const std::size_t largest = largestInSolve("Cholesky", 0);
  EXPECT_TRUE(comm->getRank() != 0 || largest > anIndexForEachRow) << largest << " bytes";
}

TEST_F(FootprintTest, TheGalleryBuildsOnlyARanksOwnShare) {
  const CommPtr alone = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  const AllocationWatch watch;
  for (const char* name : {"laplace2d:120", "laplace3d:24", "anisotropic2d:120", "jump2d:120", "fem2d:120",
                           "fem3d:16", "elasticity3d:8", "elasticity3d-free:8", "graph:14400"}) {
    gallery::makeProblem(name, alone);
    const auto whole = static_cast<double>(watch.takeLargest());
    gallery::makeProblem(name, comm);
    // Rows inside a mesh are longer than those on its boundary.
    EXPECT_LT(watch.takeLargest(), 1.2 * whole / comm->getSize()) << name;
  }
}

}  // namespace
}  // namespace epic::test
