// A count confirms the list, finds what it lacks, or fails the solve that asked for it.
#include <gmock/gmock.h>

#include <vector>

#include "HardCase.hpp"
#include "direct/EPIC_Factorization.hpp"

namespace epic::test {
namespace {

using Anasazi::EPICCertificate;

Task certified(Task task) {
  task.list.set("Certify", true).set("Guard", false).set("Convergence Measure", "Scale Free");
  return task;
}

class CountedCase : public HardCase {
 protected:
  void SetUp() override {
    if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "this build cannot count";
  }

  static void expectConfirmed(const Task& task, const std::vector<double>& expected) {
    const Outcome outcome = solve(task);
    EXPECT_TRUE(hasValues(outcome, expected, {1e-9, 1e-13}));
    EXPECT_EQ(outcome.report.certificate, EPICCertificate::Inertia);
  }
};
EPIC_FOR_DRIVERS(CountedCase, (driver.epic && !driver.single() && driver.tpetra));

TEST_P(CountedCase, CountFindsWhatTheStartLacksWithTheGuardOff) {
  Task task = makeTask(blockDiagonal({laplacian({8, 9}), laplacian({10, 11})}), 4);
  for (int j = 0; j < 4; ++j) std::fill_n(&task.start(72, j), 110, 0);
  // A width of its own keeps Lanczos, whose start has a random part, out of it.
  task.list.set("Guard", false).set("Step Width", 4);
  const std::vector<double> expected = wantedValues(task);
  ASSERT_FALSE(hasValues(solve(task), expected, {1e-9}));
  expectConfirmed(certified(task), expected);
}

/// The multiplicities are 1, 3, 3, 3, 1, 6.
TEST_P(CountedCase, ListMayEndInsideAMultipleValue) {
  for (const int nev : {2, 14}) {
    expectConfirmed(certified(makeTask(laplacian({8, 8, 8}), nev)), laplacianEigenvalues({8, 8, 8}));
  }
}

TEST_P(CountedCase, ListMayHoldNullModesOrNothingElse) {
  const Sparse path = laplacian({30}, Boundary::Free);
  for (const int nev : {2, 3, 5}) {
    const Task task = certified(makeTask(blockDiagonal({path, path, path}), nev));
    expectConfirmed(task, wantedValues(task));
  }
}

TEST_P(CountedCase, MassMayBeSemidefinite) {
  std::vector<double> masses(41);
  for (int i = 1; i < 41; i += 2) masses[i] = 1;
  Task task = certified(makeTask(laplacian({41}), 5));
  task.m = diagonal(masses);
  expectConfirmed(task, wantedValues(task));
}

/// The last block of M has the eigenvalue −0.2, which no 2 × 2 minor shows.
TEST_P(CountedCase, IndefiniteMassGetsNoCertificate) {
  Task task = certified(makeTask(blockDiagonal({laplacian({100}), identity(3)}), 4));
  Sparse block = 1.6 * identity(3);
  for (int k = 0; k < 9; ++k) block.entries.push_back({k / 3, k % 3, -0.6});
  task.m = blockDiagonal({identity(100), block});
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::IndefiniteMass, solve(task)));
  task.list.set("Interval Lower Bound", -9.0).set("Interval Upper Bound", 0.01);
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::IndefiniteMass, solve(task)));
}

TEST_P(CountedCase, EveryOrderIsCounted) {
  for (const char* which : {"LR", "SM", "LM"}) {
    Task task = certified(makeTask(laplacian({5, 6}) + -3.3 * identity(30), 4));
    task.list.set("Which", which);
    expectConfirmed(task, wantedValues(task));
  }
}

TEST_P(HardCase, CountThatWasAskedForAndNotMadeIsAFailure) {
  Task hidden = certified(makeTask(laplacian({9, 8}), 3));
  Task constrained = hidden;
  Task overBudget = hidden;
  hidden.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  constrained.constraints = Random(1).matrix(72, 1);
  overBudget.list.sublist("Automatic Preconditioner").set("Memory Budget", 0.0);
  for (const Task& task : {hidden, constrained, overBudget}) {
    const Outcome outcome = solve(task);
    EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::Unconfirmed, outcome));
    EXPECT_THAT(outcome.values, testing::Pointwise(testing::DoubleNear(1e-9), wantedValues(task)));
    EXPECT_THAT(outcome.report.message, testing::HasSubstr("No count confirms"));
    EXPECT_EQ(outcome.report.certificate, EPICCertificate::None);
  }
}

}  // namespace
}  // namespace epic::test
