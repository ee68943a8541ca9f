// Global, locking and debug status tests: Anasazi's own and a user's.
#include <cmath>
#include <vector>

#include "Contract.hpp"

namespace epic::test {
namespace {

/// Passes once `quorum` pairs have an absolute residual below `limit`.
UserTest absoluteTest(double limit, std::size_t quorum) {
  return [limit, quorum](const Snapshot& seen) {
    Verdict verdict;
    for (std::size_t j = 0; j < seen.norms.size(); ++j) {
      if (seen.norms[j] < limit) verdict.whichVecs.push_back(static_cast<int>(j));
    }
    verdict.passed = verdict.whichVecs.size() >= quorum;
    return verdict;
  };
}

/// So that only a status test of the caller's can end the solve well.
Task withUnreachableTolerance(Task task) {
  task.list.set("Convergence Tolerance", 1e-30);
  return task;
}

void expectTrueToTheProblem(const Task& task, const Snapshot& seen, double epsilon) {
  const int count = seen.vectors.cols();
  ASSERT_EQ(count, seen.blockSize);
  ASSERT_GE(static_cast<int>(seen.values.size()), count);
  ASSERT_EQ(static_cast<int>(seen.norms.size()), count);
  ASSERT_EQ(static_cast<int>(seen.massNorms.size()), count);
  ASSERT_GE(static_cast<int>(seen.ritzNorms.size()), count);
  EXPECT_EQ(seen.index, std::vector<int>(seen.values.size(), 0));
  const std::vector<double> values(seen.values.begin(), seen.values.begin() + count);
  EXPECT_EQ(values, sortedBy("SR", values));
  const Dense mass = toDense(*task.m);
  EXPECT_LT((congruent(mass, seen.vectors) - Dense::identity(count)).maxNorm(), 1000 * epsilon);
  const Dense r = residuals(task, values, seen.vectors);
  for (int j = 0; j < count; ++j) {
    const double rounding = 20 * epsilon * rowSumNorm(task.a);
    EXPECT_NEAR(seen.norms[j], r.columnNorm(j), rounding);
    EXPECT_NEAR(seen.massNorms[j], std::sqrt(congruent(mass, r)(j, j).real()), 2 * rounding);
  }
}

TEST_P(Contract, StatusTestSeesTheTrueStateFromBeforeTheFirstStep) {
  Task task = generalized(2);
  task.list.set("Block Size", 3);
  const auto run = driver().open(task);
  std::vector<int> iterations;
  run->setTest(Role::Debug, [&](const Snapshot& seen) {
    iterations.push_back(seen.iterations);
    EXPECT_TRUE(seen.initialized);
    EXPECT_EQ(seen.nev, 2);
    EXPECT_EQ(seen.blockSize, 3);
    EXPECT_GE(seen.dimension, 3);
    EXPECT_LE(seen.dimension, seen.maxDimension);
    EXPECT_NE(seen.status, "");
    expectTrueToTheProblem(task, seen, driver().epsilon);
    return Verdict{};
  });
  const Outcome outcome = run->solve();
  EXPECT_TRUE(isRight(task, outcome));
  ASSERT_FALSE(iterations.empty());
  EXPECT_EQ(iterations.front(), 0);
  // EPIC may end within an iteration, which its manager counts and a status test does not.
  EXPECT_GE(outcome.iterations, iterations.back());
  EXPECT_LE(outcome.iterations, iterations.back() + (driver().epic ? 1 : 0));
  EXPECT_TRUE(std::is_sorted(iterations.begin(), iterations.end()));
}

TEST_P(Contract, StockGlobalTestReplacesTheTolerance) {
  for (const Anasazi::ResType norm : {Anasazi::RES_2NORM, Anasazi::RES_ORTH}) {
    const Task task = generalized(3);
    const auto run = driver().open(withUnreachableTolerance(task));
    run->setTest(Role::Global, StockTest{tolerance(), 3, norm});
    EXPECT_TRUE(isRight(task, run->solve())) << norm;
  }
}

TEST_P(Contract, StricterGlobalTestIsNotCutShortByTheTolerance) {
  const Task task = generalized(3);
  Task loose = task;
  loose.list.set("Convergence Tolerance", 0.5);
  const auto run = driver().open(loose);
  run->setTest(Role::Global, StockTest{tolerance()});
  EXPECT_TRUE(isRight(task, run->solve()));
}

TEST_P(Contract, StockTestsMayBeCombined) {
  const Task task = generalized(3);
  const auto run = driver().open(withUnreachableTolerance(task));
  run->setTest(Role::Global, StockTest{tolerance(), 3, Anasazi::RES_2NORM, 500});
  EXPECT_TRUE(isRight(task, run->solve()));
}

TEST_P(Contract, UserGlobalTestDecidesConvergence) {
  Task task = generalized(3);
  const auto run = driver().open(withUnreachableTolerance(task));
  run->setTest(Role::Global, absoluteTest(tolerance(), 3));
  task.list.set("Relative Convergence Tolerance", false);
  EXPECT_TRUE(isRight(task, run->solve()));
}

TEST_P(Contract, GlobalTestIsJudgedByItsVectorsAndNotItsStatus) {
  Task task = generalized(3);
  task.list.set("Maximum Iterations", 3);
  const auto run = driver().open(task);
  run->setTest(Role::Global, [](const Snapshot& /*seen*/) { return Verdict{true, {0, 2}}; });
  const Outcome two = run->solve();
  EXPECT_FALSE(two.converged);
  EXPECT_EQ(two.values.size(), 2U);
  EXPECT_EQ(two.iterations, 3);

  run->setTest(Role::Global, [](const Snapshot& /*seen*/) { return Verdict{false, {0, 1, 2}}; });
  const Outcome all = run->solve();
  EXPECT_TRUE(all.converged);
  EXPECT_EQ(all.iterations, 0);
}

TEST_P(Contract, StockAndUserLockingTestsServeANarrowBlock) {
  Task task = generalized(5);
  task.list.set("Use Locking", true).set("Block Size", 2);
  const auto run = driver().open(task);
  run->setTest(Role::Locking, StockTest{tolerance() / 4, 1});
  EXPECT_TRUE(isRight(task, run->solve()));

  int calls = 0;
  run->setTest(Role::Locking, [&, test = absoluteTest(tolerance() / 10, 1)](const Snapshot& seen) {
    ++calls;
    return test(seen);
  });
  EXPECT_TRUE(isRight(task, run->solve()));
  EXPECT_GT(calls, 0);
}

TEST_P(Contract, LockingTestIsNotAskedWithoutLocking) {
  const Task task = generalized(2);
  const auto run = driver().open(task);
  run->setTest(Role::Locking, [](const Snapshot& /*seen*/) {
    ADD_FAILURE() << "the locking test ran";
    return Verdict{};
  });
  EXPECT_TRUE(isRight(task, run->solve()));
}

TEST_P(Contract, DebugTestThatPassesEndsTheSolveWithNoPairs) {
  Task task = generalized(2);
  capture(task);
  const auto run = driver().open(task);
  int latest = 0;
  run->setTest(Role::Debug, [&](const Snapshot& seen) {
    latest = seen.iterations;
    return Verdict{latest >= 2, {}};
  });
  const Outcome outcome = run->solve();
  EXPECT_FALSE(outcome.converged);
  EXPECT_TRUE(outcome.values.empty());
  EXPECT_EQ(latest, 2);
}

}  // namespace
}  // namespace epic::test
