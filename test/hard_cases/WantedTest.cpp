// Targets, intervals, buckling and Lagrange multipliers.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "HardCase.hpp"

namespace epic::test {
namespace {

std::vector<double> nearest(std::vector<double> values, double target, int count) {
  std::stable_sort(values.begin(), values.end(),
                   [&](double x, double y) { return std::abs(x - target) < std::abs(y - target); });
  values.resize(count);
  std::sort(values.begin(), values.end());
  return values;
}

Task inInterval(Task task, double low, double high) {
  task.list.set("Interval Lower Bound", low).set("Interval Upper Bound", high);
  return task;
}

std::vector<double> between(const std::vector<double>& ascending, double low, double high) {
  return {std::lower_bound(ascending.begin(), ascending.end(), low - 1e-12),
          std::upper_bound(ascending.begin(), ascending.end(), high + 1e-12)};
}

TEST_P(AutomaticCase, TargetMayLieInsideOnAValueOrOutside) {
  const std::vector<double> all = laplacianEigenvalues({23, 19});
  for (const double target : {1.3, all[40], -5.0, 20.0}) {
    Task task = scaleFreeTask(laplacian({23, 19}), 5);
    task.list.set("Target", target);
    const Outcome outcome = solve(task);
    EXPECT_TRUE(isAnswer(task, outcome, driver().epsilon, nearest(all, target, 5), {1e-10})) << target;
    EXPECT_LT(outcome.report.preconditionerApplications, 300) << outcome.report.preconditionerReason;
  }
}

TEST_P(HardCase, TargetNeedsNoEntriesGivenTheCallersT) {
  Task task = scaleFreeTask(diagonal(countTo(50)), 3);
  task.t = jacobi(task.a + -20.3 * identity(50));
  task.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  task.list.set("Target", 20.3);
  EXPECT_TRUE(finds({19, 20, 21}, task));

  task.list.remove("Target");
  const Outcome outcome = solve(inInterval(task, 17.5, 23.5));
  EXPECT_THAT(outcome.values, testing::Pointwise(testing::DoubleNear(1e-9), {18, 19, 20, 21, 22, 23}));
  EXPECT_EQ(outcome.report.certificate, Anasazi::EPICCertificate::None);
}

TEST_P(AutomaticCase, SmallestMagnitudeOfAnIndefiniteMatrixIsTheTargetZero) {
  Task task = scaleFreeTask(laplacian({23, 19}) + -1.3 * identity(437), 4);
  task.list.set("Which", "SM");
  const Outcome outcome = solve(task);
  EXPECT_TRUE(isAnswer(task, outcome, driver().epsilon, wantedValues(task), {1e-9}));
  EXPECT_LT(outcome.report.preconditionerApplications, 300);
}

/// The second is cut into slices, the third ends on double values, and the fourth on a null mode.
TEST_P(AutomaticCase, IntervalHasEveryCopyOnce) {
  const std::vector<double> all = laplacianEigenvalues({16, 16}, Boundary::Free);
  const Task grid = scaleFreeTask(laplacian({16, 16}, Boundary::Free), 1);
  for (const auto& [low, high] :
       {std::pair{2.0, 2.3}, {0.5, 3.7}, {all[1], all[4]}, {0.0, 0.1}, {9.0, 10.0}}) {
    const Outcome outcome = solve(inInterval(grid, low, high));
    const std::vector<double> expected = between(all, low, high);
    ASSERT_TRUE(outcome.converged) << outcome.report.message;
    ASSERT_THAT(outcome.values, testing::Pointwise(testing::DoubleNear(1e-10), expected)) << low;
    if (expected.empty()) continue;
    const Dense& x = outcome.vectors;
    EXPECT_LT((x.adjoint() * x - Dense::identity(x.cols())).maxNorm(), 1e-6);
    EXPECT_LT(residuals(grid, outcome.values, x).maxNorm(), 1e-7);
  }
}

/// A column in finite differences, with the axial force of each segment.
Task column(const std::vector<double>& forces, int nev) {
  const int order = static_cast<int>(forces.size()) - 1;
  const Sparse slope = laplacian({order});
  Task task = makeTask(toSparse(slope * toDense(slope)), nev);
  task.m = weightedPath({forces.begin() + 1, forces.end() - 1}) +
           Sparse{order, {{0, 0, forces.front()}, {order - 1, order - 1, forces.back()}}};
  task.list.set("Buckling", true).set("Convergence Measure", "Scale Free").set("Accept Rounding Floor", true);
  return task;
}

TEST_P(AutomaticCase, BucklingGivesTheLeastPositiveLoadFactors) {
  std::vector<double> forces(61, -1);
  EXPECT_TRUE(hasValues(solve(column(forces, 3)), laplacianEigenvalues({60}), {1e-8}));

  std::fill_n(forces.begin(), 45, 20);
  std::fill_n(forces.begin() + 45, 4, 0);
  const Task task = column(forces, 3);
  std::vector<double> expected = referenceEigenpairs(toDense(*task.m), toDense(task.a)).values;
  for (double& value : expected) value = -1 / value;
  const Outcome outcome = solve(task);
  ASSERT_TRUE(hasValues(outcome, expected, {1e-6}));
  for (int j = 0; j < 3; ++j) {
    const Dense x = outcome.vectors.columns(j, 1);
    const double residual = (task.a * x + outcome.values[j] * (*task.m * x)).columnNorm(0);
    EXPECT_NEAR(outcome.report.residualNorms[j], residual, 1e-11);
  }
}

TEST_P(AutomaticCase, BucklingSaysWhenThereAreTooFewLoadFactors) {
  std::vector<double> forces(31, 1);
  const Outcome none = solve(column(forces, 2));
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::TooFewEigenvalues, none));
  EXPECT_THAT(none.report.message, testing::HasSubstr("no positive load factor"));

  forces[10] = -1;
  const Outcome one = solve(column(forces, 3));
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::TooFewEigenvalues, one));
  EXPECT_EQ(one.values.size(), 1);
}

/// Two free chains tied end to end, twice over, and held at the far end of one.
TEST_P(AutomaticCase, MultipliersAreRecognisedAlsoWhenTiesRepeat) {
  const Sparse chain = laplacian({20}, Boundary::Free);
  Task task = scaleFreeTask(blockDiagonal({chain, chain, Sparse{3, {}}}), 4);
  for (const Sparse::Entry& tie :
       {Sparse::Entry{40, 19, 1}, {40, 20, -1}, {41, 19, -3}, {41, 20, 3}, {42, 0, 1}}) {
    task.a.entries.insert(task.a.entries.end(), {tie, {tie.col, tie.row, tie.value}});
  }
  task.m = blockDiagonal({identity(40), Sparse{3, {}}});
  Task merged = makeTask(laplacian({38}) + Sparse{38, {{37, 37, -1}}}, 4);
  merged.m = identity(38) + Sparse{38, {{18, 18, 1}}};
  EXPECT_TRUE(finds(wantedValues(merged), task));
}

/// [K, Bᴴ; B, −C] with a mass on K's rows alone. Entries of B and C are numbered by the whole.
Task withMasslessRows(const Sparse& k, const Sparse& c, const std::vector<Sparse::Entry>& b, Task task) {
  task.a = blockDiagonal({k, -1 * c});
  for (const Sparse::Entry& entry : b)
    task.a.entries.insert(task.a.entries.end(), {entry, {entry.col, entry.row, entry.value}});
  task.m = blockDiagonal({identity(k.order), Sparse{c.order, {}}});
  return task;
}

/// A piezoelectric rod, whose Schur complement is 1.09 K; a mixed form; and rows that meet no others.
TEST_P(AutomaticCase, MasslessRowsMayBeNegative) {
  constexpr int n = 80;
  const Sparse chain = laplacian({n});
  std::vector<Sparse::Entry> coupling;
  for (const Sparse::Entry& entry : chain.entries)
    coupling.push_back({n + entry.row, entry.col, 0.3 * entry.value});
  std::vector<Sparse::Entry> slope;
  for (int i = 0; i < n; ++i) slope.insert(slope.end(), {{n + i, i, 1}, {n + i + 1, i, -1}});
  const std::vector<double> plain = laplacianEigenvalues({n});
  std::vector<double> stiffened = plain;
  for (double& value : stiffened) value *= 1.09;

  EXPECT_TRUE(finds(stiffened, withMasslessRows(chain, chain, coupling, scaleFreeTask(identity(2 * n), 4))));
  EXPECT_TRUE(finds(
      plain, withMasslessRows(Sparse{n, {}}, identity(n + 1), slope, scaleFreeTask(identity(2 * n + 1), 4))));
  EXPECT_TRUE(finds(plain, withMasslessRows(chain, identity(9), {}, scaleFreeTask(identity(n + 9), 4))));
}

/// Code_Aster holds a node with two multipliers, whose block is singular.
TEST_P(AutomaticCase, MultipliersMayBeDoubled) {
  const Task task = withMasslessRows(laplacian({41}), laplacian({2}, Boundary::Free),
                                     {{41, 0, 1}, {42, 0, 1}}, scaleFreeTask(identity(43), 4));
  EXPECT_TRUE(finds(laplacianEigenvalues({40}), task));
}

Task transformed(Task task, const char* kind, double sigma, const char* which) {
  task.list.set("Spectral Transformation", kind).set("Target", sigma).set("Which", which);
  return task;
}

/// The second shift lies on a value, which counts as above it.
TEST_P(AutomaticCase, ShiftAndInvertGivesTheValuesOnOneSide) {
  const std::vector<double> all = laplacianEigenvalues({23, 19});
  const Task grid = commandTask(laplacian({23, 19}), 4);
  for (const double sigma : {(all[39] + all[40]) / 2, all[40]}) {
    const Outcome above = solve(transformed(grid, "Shift-Invert", sigma, "LR"));
    EXPECT_TRUE(isAnswer(grid, above, driver().epsilon, {&all[40], &all[44]}, {1e-9})) << sigma;
    EXPECT_EQ(above.report.preconditioner, "LDLT");
    EXPECT_TRUE(
        hasValues(solve(transformed(grid, "Shift-Invert", sigma, "SR")), {&all[36], &all[40]}, {1e-9}));
  }
}

/// λ / (λ − σ) is largest for the least λ above σ, although a negative value lies nearer.
TEST_P(AutomaticCase, BucklingModeTakesAnIndefiniteM) {
  std::vector<double> signs(60, 1);
  signs[0] = -1;
  Task task = commandTask(diagonal(countTo(60)), 3);
  task.m = diagonal(signs);
  EXPECT_TRUE(hasValues(solve(transformed(task, "Buckling", 0.5, "LM")), {2, 3, 4}, {1e-9}));
}

TEST_P(HardCase, CayleyModeRunsOnTheCallersInverse) {
  Task task = commandTask(diagonal(countTo(50)), 3);
  task.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  EXPECT_THROW(solve(transformed(task, "Cayley", 20.3, "LM")), std::invalid_argument);
  task.t = jacobi(task.a + -20.3 * identity(50));
  EXPECT_TRUE(hasValues(solve(transformed(task, "Cayley", 20.3, "LM")), {19, 20, 21}, {1e-9}));
}

TEST_P(AutomaticCase, AnInverseOfAnotherMatrixGivesWayToTheFactor) {
  Task task = commandTask(diagonal(countTo(50)), 2);
  task.t = jacobi(task.a + -30.3 * identity(50));
  const Outcome outcome = solve(transformed(task, "Shift-Invert", 20.3, "LR"));
  EXPECT_TRUE(hasValues(outcome, {21, 22}, {1e-9}));
  EXPECT_THAT(outcome.report.warnings, testing::Contains(testing::HasSubstr("replaced")));
}

TEST_P(HardCase, QuestionsThatContradictEachOtherAreRefused) {
  const auto complaint = [](const Task& task) -> std::string {
    try {
      solve(task);
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "none";
  };
  Task task = makeTask(laplacian({9}), 2);
  EXPECT_THAT(complaint(inInterval(task, 2, 1)), testing::HasSubstr("reversed"));
  Task buckling = task;
  buckling.list.set("Buckling", true);
  EXPECT_THAT(complaint(buckling), testing::HasSubstr("K_G"));
  EXPECT_THAT(complaint(transformed(task, "Cayley", 0, "LM")), testing::HasSubstr("maps every value to 1"));
  EXPECT_THAT(complaint(transformed(task, "Shift-Invert", 1, "SM")), testing::HasSubstr("SR, LR or LM"));
  task.list.set("Target", 1.0);
  EXPECT_THAT(complaint(inInterval(task, 1, 2)), testing::HasSubstr("different eigenvalues"));
  task.list.set("Which", "LR");
  EXPECT_THAT(complaint(task), testing::HasSubstr("\"Which\""));
}

}  // namespace
}  // namespace epic::test
