// The ways in which real programs call LOBPCG. The factory's is in ClassesTest.cpp.
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "Contract.hpp"

namespace epic::test {
namespace {

/// The other manager on the same vector type, if this Trilinos can build it.
std::optional<Driver> rivalOf(const Driver& driver) {
  for (const Driver& other : drivers()) {
    const bool sameVectors = other.vectors == driver.vectors ||
                             (other.tpetra && driver.tpetra && other.single() == driver.single() &&
                              other.complex == driver.complex);
    if (sameVectors && other.epic != driver.epic) return other;
  }
  return std::nullopt;
}

/// As Zoltan2's Sphynx: a graph Laplacian, its null vector as the first start column, a loose absolute test.
Task partitioning(bool normalized) {
  Task task = makeTask(laplacian({12, 7}, Boundary::Free), 3);
  if (normalized) task.m = jacobi(jacobi(task.a));
  for (int i = 0; i < task.a.order; ++i) task.start(i, 0) = 1;
  task.list.set("Convergence Tolerance", 1e-2).set("Relative Convergence Tolerance", false);
  task.list.set("Block Size", 3).set("Use Locking", true).set("Full Ortho", false);
  return task;
}

TEST_P(Contract, GraphPartitionerGetsTheNullVectorAndTheNextOnes) {
  Accuracy accuracy{0, 5e-3};
  // Without "Full Ortho", LOBPCG's vectors are orthonormal to as few as half the digits.
  if (!driver().epic) accuracy.orthonormality = std::sqrt(driver().epsilon);
  for (const bool normalized : {false, true}) {
    const Task task = partitioning(normalized);
    EXPECT_TRUE(isAnswer(task, solve(task), driver().epsilon, wantedValues(task), accuracy)) << normalized;
  }
}

TEST_P(Contract, GraphPartitionerCanUseAPartialResult) {
  Task task = partitioning(false);
  task.list.set("Maximum Iterations", 1);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(isSound(task, outcome, driver().epsilon));
  ASSERT_FALSE(outcome.values.empty());
  EXPECT_NEAR(outcome.values[0], 0, 100 * driver().epsilon);
}

/// As Albany: ten pairs of least magnitude from a block of five, with no preconditioner.
TEST_P(Contract, DeviceSimulationLocksItsWayToTenPairs) {
  Task task = generalized(10);
  task.t.reset();
  task.start = task.start.columns(0, 5);
  task.list.set("Which", "SM").set("Block Size", 5).set("Use Locking", true);
  EXPECT_TRUE(solves(task));
}

TEST_P(Contract, MatrixFreeProgramGetsTheLargestPairsByItsOwnTest) {
  Task task = standard(2);
  task.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  task.list.set("Which", "LM");
  const auto run = driver().open(task);
  run->setTest(Role::Global, StockTest{tolerance() / 2});
  EXPECT_TRUE(isRight(task, run->solve()));
}

TEST_P(Contract, OneListServesSeveralSolvers) {
  Task task = generalized(3);
  task.list = driver().open(task)->list();
  const Driver rival = rivalOf(driver()).value_or(driver());
  const auto second = rival.open(task);
  EXPECT_TRUE(second->solve().converged);

  // The first manager wrote defaults for three pairs, and they must not stand in the way of a smaller task.
  Task smaller = standard(2, 5);
  smaller.list = second->list();
  const Outcome outcome = solve(smaller);
  smaller.list.set("Convergence Tolerance", tolerance());
  EXPECT_TRUE(isRight(smaller, outcome));
}

class BesideLobpcg : public Contract {};
EPIC_FOR_DRIVERS(BesideLobpcg, (driver.epic && rivalOf(driver)));

TEST_P(BesideLobpcg, LimitThatWasEnoughThereIsEnoughHere) {
  const std::optional<Driver> lobpcg = rivalOf(driver());
  std::vector<Task> tasks{standard(1),    standard(4),    generalized(1),
                          generalized(4), generalized(2), generalized(6)};
  tasks[4].list.set("Block Size", 6);
  tasks[5].list.set("Block Size", 2).set("Use Locking", true);
  for (Task& task : tasks) {
    const Outcome theirs = lobpcg->solve(task);
    ASSERT_TRUE(theirs.converged);
    task.list.set("Maximum Iterations", theirs.iterations);
    EXPECT_TRUE(solves(task)) << task.nev << " pairs with\n" << task.list;
  }
}

class TpetraContract : public Contract {};
// Ifpack2's Chebyshev refuses complex scalars.
EPIC_FOR_DRIVERS(TpetraContract, (driver.tpetra && !driver.complex));

/// MueLu's Chebyshev smoother throws when it is given a second block width above one.
TEST_P(TpetraContract, UsersMultigridWithChebyshevSmoothingServesAsPreconditioner) {
  Task task = makeTask(laplacian({17, 19}), 5);
  task.multigrid = true;
  task.list.set("Maximum Iterations", 60);
  if (driver().single()) task.list.set("Convergence Tolerance", tolerance());
  const auto run = driver().open(task);
  for (int pass = 0; pass < 2; ++pass) {
    EXPECT_TRUE(isAnswer(task, run->solve(), driver().epsilon, laplacianEigenvalues({17, 19}),
                         {driver().single() ? 1e-4 : 1e-10}));
  }
}

}  // namespace
}  // namespace epic::test
