// What solve() does with a problem, and what it leaves there.
#include <cmath>
#include <limits>
#include <set>
#include <stdexcept>
#include <string>

#include "Contract.hpp"

namespace epic::test {
namespace {

TEST_P(Contract, SolvesWithAndWithoutMassAndPreconditioner) {
  for (const bool mass : {false, true}) {
    for (const bool preconditioner : {false, true}) {
      Task task = generalized(4);
      if (!mass) task.m.reset();
      if (!preconditioner) task.t.reset();
      EXPECT_TRUE(solves(task)) << "M " << mass << ", T " << preconditioner;
    }
  }
}

TEST_P(Contract, SolvesWithMatrixFreeOperators) {
  Task task = generalized(3);
  std::set<Operand> used;
  task.onApply = [&](Operand operand, Dense& /*product*/) { used.insert(operand); };
  EXPECT_TRUE(solves(task));
  EXPECT_EQ(used.size(), 3U);
}

TEST_P(Contract, WhichSelectsAndOrdersThePairs) {
  for (const char* which : {"SR", "LR", "SM", "LM"}) {
    for (const double first : {1.0, -70.0}) {
      Task task = standard(3, first);
      task.list.set("Which", which);
      EXPECT_TRUE(solves(task)) << which << " of a spectrum from " << first;
    }
  }
}

TEST_P(Contract, EitherEndOfAnIndefiniteSpectrumIsFound) {
  for (const char* which : {"SR", "LR", "LM"}) {
    Task task = standard(4, -2.4);
    task.list.set("Which", which);
    EXPECT_TRUE(solves(task)) << which;
  }
}

TEST_P(Extension, LargestMagnitudesComeFromBothEnds) {
  Task task = standard(4, -19.25);
  task.list.set("Which", "LM");
  const Outcome outcome = solve(task);
  ASSERT_TRUE(isRight(task, outcome));
  EXPECT_LT(outcome.values[0] * outcome.values[1], 0);
}

/// Inside the spectrum LOBPCG is not sure to converge, or to converge to the values nearest zero.
TEST_P(Contract, SmallestMagnitudesOfAnIndefiniteMatrixAreEigenpairs) {
  Task task = standard(2, -2.4);
  task.list.set("Which", "SM");
  capture(task);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(driver().epic ? isRight(task, outcome) : isSound(task, outcome, driver().epsilon));
}

TEST_P(Contract, BlockMayBeWiderThanNev) {
  Task task = generalized(2);
  task.list.set("Block Size", 7);
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, BlockMayBeNarrowerThanNevWithLocking) {
  Task task = generalized(6);
  task.list.set("Use Locking", true).set("Block Size", 2);
  EXPECT_TRUE(solves(task));
  task.list.set("Max Locked", 4).set("Locking Quorum", 2).set("Locking Norm", "M");
  task.list.set("Relative Locking Tolerance", false).set("Locking Tolerance", tolerance() / 10);
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, StartMayHaveAnyWidthOrRankAndIsNotChanged) {
  const Dense wide = Dense::identity(order).columns(0, 12) + Dense::identity(order).columns(20, 12);
  const Dense one = wide.columns(0, 1);
  for (const Dense& start : {one, wide, Dense(order, 3), sideBySide(one, sideBySide(one, 2.0 * one))}) {
    Task task = generalized(3);
    task.start = start;
    const Outcome outcome = solve(task);
    EXPECT_TRUE(isRight(task, outcome)) << start.cols() << " columns";
    EXPECT_TRUE(outcome.startAfterwards == start);
  }
}

TEST_P(Contract, AuxiliaryVectorsTakeTheirPairsOut) {
  Task task = generalized(3);
  const Dense vectors = referenceEigenpairs(task).vectors;
  task.constraints = sideBySide(vectors.columns(0, 1), vectors.columns(2, 1));
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, IteratesStayOrthogonalToAnyAuxiliaryVectors) {
  Task task = generalized(2);
  const Dense column = Random(3).matrix(order, 1, driver().complex);
  task.constraints = 1.0 / std::sqrt(congruent(toDense(*task.m), column)(0, 0)) * column;
  task.list.set("Maximum Iterations", 5);
  const auto run = driver().open(task);
  int checks = 0;
  run->setTest(Role::Debug, [&](const Snapshot& seen) {
    ++checks;
    EXPECT_EQ(seen.auxiliaryColumns, 1);
    EXPECT_LT((task.constraints.adjoint() * massTimes(task, seen.vectors)).maxNorm(), 100 * driver().epsilon);
    return Verdict{};
  });
  run->solve();
  EXPECT_GT(checks, 5);
}

/// LOBPCG's residual keeps its part along such vectors, and so never passes.
TEST_P(Extension, AnyAuxiliaryVectorsGiveThePairsOfTheConstrainedProblem) {
  Task task = generalized(3);
  task.constraints = Random(3).matrix(order, 2, driver().complex);
  const std::vector<double> expected = wantedValues(task);
  task.constraints = sideBySide(task.constraints, 2.0 * task.constraints.columns(0, 1));
  const Outcome outcome = solve(task);
  ASSERT_TRUE(outcome.converged) << outcome.report.message;
  for (int j = 0; j < 3; ++j) EXPECT_NEAR(outcome.values.at(j), expected[j], tolerance());
}

TEST_P(Contract, UnconvergedLeavesOnlyThePairsThatPassed) {
  Task task = generalized(3);
  task.list.set("Maximum Iterations", 1);
  const Outcome none = solve(task);
  EXPECT_TRUE(isSound(task, none, driver().epsilon));
  EXPECT_TRUE(none.values.empty());

  const Eigenpairs exact = referenceEigenpairs(task);
  task.start = sideBySide(exact.vectors.columns(0, 1), task.start.columns(0, 2));
  const Outcome one = solve(task);
  EXPECT_TRUE(isSound(task, one, driver().epsilon));
  ASSERT_EQ(one.values.size(), 1U);
  EXPECT_NEAR(one.values[0], exact.values[0], tolerance());
}

TEST_P(Contract, NumericalFailureIsUnconvergedAndNotAnException) {
  Task task = generalized(2);
  int columns = 0;
  task.onApply = [&](Operand operand, Dense& product) {
    if (operand == Operand::A && (columns += product.cols()) > 6) {
      product(0, 0) = std::numeric_limits<double>::quiet_NaN();
    }
  };
  capture(task);
  const Outcome outcome = solve(task);
  EXPECT_FALSE(outcome.converged);
  EXPECT_TRUE(isSound(task, outcome, driver().epsilon));
}

TEST_P(Contract, SolvingAgainFetchesTheOperatorsAndNevAnew) {
  const Task first = generalized(4);
  const auto run = driver().open(first);
  EXPECT_TRUE(isRight(first, run->solve()));
  for (const Task& next : {standard(2, 7), generalized(3)}) {
    run->pose(next);
    EXPECT_TRUE(isRight(next, run->solve()));
  }
}

TEST_P(Extension, LaterSolveMayAskForMorePairsThanTheBlockSize) {
  const auto run = driver().open(generalized(1));
  const Task larger = generalized(5);
  run->pose(larger);
  EXPECT_TRUE(isRight(larger, run->solve()));
}

TEST_P(Extension, MorePairsThanRowsThrowsFromSolve) {
  const auto run = driver().open(standard(order + 1));
  EXPECT_THROW(run->solve(), std::invalid_argument);
}

TEST_P(Contract, TimersAreForTheSolveAndForLocking) {
  const auto run = driver().open(generalized(2));
  const auto timers = run->timers();
  ASSERT_EQ(timers.size(), 2);
  ASSERT_TRUE(timers[0] != Teuchos::null && timers[1] != Teuchos::null);
  EXPECT_NE(timers[0]->name().find("solve"), std::string::npos);
  EXPECT_NE(timers[1]->name().find("locking"), std::string::npos);
  const double before = timers[0]->totalElapsedTime();
  run->solve();
  EXPECT_GT(timers[0]->totalElapsedTime(), before);
  EXPECT_FALSE(timers[0]->isRunning());
}

/// LOBPCG is wrong here: it sees no residual and calls the second pair the first.
TEST_P(Contract, StartThatIsTheSecondEigenvectorFoolsOnlyLobpcg) {
  Task task = generalized(1);
  const Eigenpairs exact = referenceEigenpairs(task);
  task.start = exact.vectors.columns(1, 1);
  EXPECT_TRUE(
      isAnswer(task, solve(task), driver().epsilon, {exact.values[driver().epic ? 0 : 1]}, {tolerance()}));
}

}  // namespace
}  // namespace epic::test
