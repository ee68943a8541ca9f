// So many pairs that a window finds them.
#include <algorithm>

#include "HardCase.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::test {
namespace {

using Anasazi::EPICStopReason;

constexpr int many = 60;

TEST_P(HardCase, ManyPairsWithDoublesAreFoundInOrder) {
  EXPECT_TRUE(finds(laplacianEigenvalues({22, 22}), scaleFreeTask(laplacian({22, 22}), many)));
}

TEST_P(HardCase, ManyOfTheLargestPairsAreFound) {
  Task task = scaleFreeTask(laplacian({23, 17}), many);
  task.list.set("Which", "LR");
  std::vector<double> expected = laplacianEigenvalues({23, 17});
  std::reverse(expected.begin(), expected.end());
  EXPECT_TRUE(finds(expected, task));
}

TEST_P(TpetraCase, MoreCopiesThanAWindowHoldsAreAllFound) {
  constexpr int copies = 45;
  std::vector<double> expected(copies, 0);
  expected.resize(many, laplacianEigenvalues({10}, Boundary::Free)[1]);
  EXPECT_TRUE(finds(
      expected, scaleFreeTask(blockDiagonal(std::vector(copies, laplacian({10}, Boundary::Free))), many)));
}

TEST_P(TpetraCase, ManyPairsKeepToConstraintsAndAMass) {
  Task task = scaleFreeTask(laplacian({20, 17}), many);
  task.m = tridiagonal(task.a.order, 1, 4, 1);
  const Eigenpairs exact = referenceEigenpairs(task);
  constexpr int removed = 5;
  task.constraints = exact.vectors.columns(0, removed);
  EXPECT_TRUE(finds({exact.values.begin() + removed, exact.values.end()}, task));
}

TEST_P(TpetraCase, ManyPairsThatAreGivenTakeNoIterations) {
  Task task = scaleFreeTask(laplacian({20, 17}), many);
  task.start = referenceEigenpairs(task).vectors.columns(0, many);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(hasValues(outcome, laplacianEigenvalues({20, 17}), {1e-9, 0}));
  EXPECT_EQ(outcome.iterations, 0);
}

TEST_P(AutomaticCase, ALimitInTheMiddleOfManyPairsKeepsThoseThatAreDone) {
  Task task = scaleFreeTask(laplacian({40, 37}), many);
  task.list.set("Block Size", many).set("Maximum Iterations", 4);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(stoppedFor(EPICStopReason::IterationLimit, outcome));
  EXPECT_EQ(outcome.iterations, 4);
  ASSERT_GT(outcome.values.size(), 8U);
  const std::vector<double> expected = laplacianEigenvalues({40, 37});
  for (std::size_t j = 0; j < outcome.values.size(); ++j) EXPECT_NEAR(outcome.values[j], expected[j], 1e-10);
}

// With the shift below all of them, these pairs take twice the columns.
TEST_P(AutomaticCase, ShiftFollowsManyPairsAndReturns) {
  if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "this build has no indefinite factor";
  constexpr int nev = 200;
  Task task = scaleFreeTask(laplacian({70, 61}), nev);
  task.m = identity(task.a.order) + 0.125 * task.a;
  std::vector<double> expected = laplacianEigenvalues({70, 61});
  for (double& value : expected) value /= 1 + 0.125 * value;
  for (const bool hasTarget : {false, true}) {
    if (hasTarget) {
      task.list.remove("Which", false);
      task.list.set("Target", 0.0);
    }
    const Outcome outcome = solve(task);
    EXPECT_TRUE(hasValues(outcome, expected, {1e-9, 0}));
    EXPECT_LT(outcome.report.preconditionerApplications, 9 * nev) << outcome.report.preconditionerReason;
    EXPECT_EQ(outcome.report.preconditioner, "Cholesky");
  }
}

}  // namespace
}  // namespace epic::test
