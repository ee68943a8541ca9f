// The answer must not depend on the start, on units, or on what was solved before.
#include <Teuchos_ScalarTraits.hpp>

#include <algorithm>
#include <limits>
#include <vector>

#include "HardCase.hpp"

namespace epic::test {
namespace {

TEST_P(HardCase, StartMayBeTheAnswerWithOrWithoutNoise) {
  Task task = makeTask(laplacian({11, 13}), 4);
  const Eigenpairs exact = referenceEigenpairs(task);
  for (const double noise : {0.0, 1e-12, 1e-6}) {
    task.start = exact.vectors.columns(0, 4) + noise * Random(2).matrix(task.a.order, 4);
    EXPECT_TRUE(finds(exact.values, task)) << noise;
  }
}

TEST_P(HardCase, StartMayRepeatAColumnOrBeZero) {
  Task task = makeTask(laplacian({11, 13}), 4);
  task.start = sideBySide(task.start.columns(0, 2), task.start.columns(0, 2));
  EXPECT_TRUE(finds(laplacianEigenvalues({11, 13}), task));
  task.start = Dense(task.a.order, 4);
  EXPECT_TRUE(finds(laplacianEigenvalues({11, 13}), task));
}

TEST_P(HardCase, StartMayBeTheSecondEigenvector) {
  for (const Sparse& a : {laplacian({100}), laplacian({11, 13}), diagonal(countTo(100))}) {
    Task task = makeTask(a, 1);
    const Eigenpairs exact = referenceEigenpairs(task);
    task.start = exact.vectors.columns(1, 1);
    EXPECT_TRUE(finds(exact.values, task)) << exact.values[0];
  }
}

/// No product with A or T, and no rounding, ever leads from the first block into the second.
TEST_P(HardCase, StartMayLieInAnInvariantSubspaceThatLacksTheAnswer) {
  Task task = makeTask(blockDiagonal({laplacian({8, 9}), laplacian({10, 11})}), 3);
  for (int j = 0; j < 3; ++j) std::fill_n(&task.start(72, j), 110, 0);
  EXPECT_TRUE(finds(wantedValues(task), task));
}

TEST_P(HardCase, UnitsChangeNeitherTheDigitsNorTheWork) {
  Task unit = scaleFreeTask(laplacian({9, 11}), 4);
  unit.m = tridiagonal(unit.a.order, 1, 4, 1);
  const std::vector<double> values = wantedValues(unit);
  const auto work = static_cast<double>(solve(unit).report.preconditionerApplications);
  for (const double stiffness : {1e-10, 1.0, 1e10}) {
    for (const double mass : {1e-10, 1.0, 1e10}) {
      SCOPED_TRACE(testing::Message() << "K times " << stiffness << ", M times " << mass);
      Task task = unit;
      task.a = stiffness * unit.a;
      task.m = mass * *unit.m;
      std::vector<double> expected = values;
      for (double& value : expected) value *= stiffness / mass;
      const Outcome outcome = solve(task);
      EXPECT_TRUE(isAnswer(task, outcome, driver().epsilon, expected, {1e-12}));
      EXPECT_NEAR(static_cast<double>(outcome.report.preconditionerApplications), work, 0.15 * work);
    }
  }
}

void expectIdentical(const Outcome& first, const Outcome& second) {
  EXPECT_EQ(first.values, second.values);
  EXPECT_TRUE(first.vectors == second.vectors);
  EXPECT_EQ(first.iterations, second.iterations);
  EXPECT_EQ(first.report.preconditionerApplications, second.report.preconditionerApplications);
}

TEST_P(HardCase, SameSeedGivesTheSameBitsWhateverCameBefore) {
  Task task = makeTask(laplacian({23, 29}), 3);
  task.start = Dense(task.a.order, 1);
  const auto run = driver().open(task);
  const auto again = [&] {
    // MultiVecTraits takes no seed, so a program with its own vector type has to seed its own generator.
    if (!driver().tpetra) Teuchos::ScalarTraits<double>::seedrandom(1);
    return run->solve();
  };
  const Outcome first = again();
  ASSERT_TRUE(isAnswer(task, first, driver().epsilon, laplacianEigenvalues({23, 29}), {1e-10}));
  expectIdentical(first, again());
  expectIdentical(first, solve(task));

  Task broken = task;
  broken.a.entries.front().value = std::numeric_limits<double>::quiet_NaN();
  run->pose(broken);
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::NotFinite, run->solve()));
  run->pose(task);
  expectIdentical(first, again());

  task.list.set("Random Seed", 77);
  EXPECT_EQ(solve(task).vectors == first.vectors, !driver().tpetra);
}

}  // namespace
}  // namespace epic::test
