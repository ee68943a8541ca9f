// Rows of very different sizes, and rows that mean nothing.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "HardCase.hpp"

namespace epic::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

Sparse rescaled(Sparse matrix, const std::vector<double>& factors) {
  for (Sparse::Entry& entry : matrix.entries) entry.value *= factors[entry.row] * factors[entry.col];
  return matrix;
}

/// A grid with a ring of supports around it, which a penalty holds.
Sparse penalizedGrid(int side, double penalty) {
  Sparse a = laplacian({side + 2, side + 2}, Boundary::Free);
  for (int point = 0; point < a.order; ++point) {
    const auto isEdge = [&](int place) { return place == 0 || place == side + 1; };
    if (isEdge(point % (side + 2)) || isEdge(point / (side + 2)))
      a.entries.push_back({point, point, penalty});
  }
  return a;
}

/// Every kind of vector, with entries or without: a solve may decline, but a value that it vouches for is
/// right.
TEST_P(HardCase, OneHugeRowMakesNoValueLookLikeANullMode) {
  for (const double huge : {1e12, 1e20, 1e30, 1e36}) {
    const Outcome outcome = solve(commandTask(diagonal({1, 2, huge}), 1));
    EXPECT_TRUE(outcome.converged || !driver().tpetra) << huge << ": " << outcome.report.message;
    EXPECT_TRUE(!outcome.converged || hasValues(outcome, {1}, {1e-10})) << huge;

    Task task = commandTask(penalizedGrid(9, huge), 4);
    task.t = jacobi(task.a);
    const Outcome grid = solve(task);
    EXPECT_TRUE(grid.converged || !driver().tpetra) << huge << ": " << grid.report.message;
    EXPECT_TRUE(!grid.converged || hasValues(grid, laplacianEigenvalues({9, 9}), {1e-8})) << huge;
  }
}

// The huge row puts the projected problem's shift far below the values. Few starts show what that can hide.
TEST_P(HardCase, OneHugeRowCostsTheValueNoDigitsFromAnyStart) {
  const int starts = driver().tpetra ? 5 : 200;
  for (const double huge : {1e25, 1e36}) {
    Task task = commandTask(diagonal({1, 2, huge}), 1);
    for (int seed = 1; seed <= starts; ++seed) {
      task.start = Random(seed).matrix(task.a.order, 1);
      EXPECT_TRUE(hasValues(solve(task), {1}, {1e-12})) << huge << " from the start " << seed;
    }
  }
}

TEST_P(AutomaticCase, PenaltiesCostNothingAndLeaveATrueResidual) {
  for (const char* type : {"Automatic", "Multigrid"}) {
    for (const double penalty : {1e12, 1e17, 1e30, 1e36}) {
      SCOPED_TRACE(testing::Message() << type << " with the penalty " << penalty);
      Task task = makeTask(penalizedGrid(30, penalty), 5);
      task.list.sublist("Automatic Preconditioner").set("Type", type);
      if (type == std::string("Multigrid")) {
        task.list.sublist("Automatic Preconditioner").sublist("MueLu").set("coarse: max size", 50);
      }
      const Outcome outcome = solve(task);
      ASSERT_TRUE(hasValues(outcome, laplacianEigenvalues({30, 30}), {1e-9}));
      EXPECT_LT(outcome.report.preconditionerApplications, 250);
      const Dense r = residuals(task, outcome.values, outcome.vectors);
      for (int j = 0; j < task.nev; ++j) EXPECT_LT(r.columnNorm(j), 1.01e-8 * outcome.values[j]);
    }
  }
}

TEST_P(AutomaticCase, DiagonalScalingChangesNeitherTheValuesNorTheWork) {
  Task plain = scaleFreeTask(laplacian({12, 13}, Boundary::Free), 5);
  plain.m = tridiagonal(plain.a.order, 1, 4, 1);
  plain.start = Dense(plain.a.order, 1);
  Random random(3);
  std::vector<double> factors(plain.a.order);
  for (double& factor : factors) factor = std::pow(10, random.uniform(-20, 20));
  Task scaled = plain;
  scaled.a = rescaled(plain.a, factors);
  scaled.m = rescaled(*plain.m, factors);
  const Outcome outcome = solve(scaled);
  EXPECT_TRUE(hasValues(outcome, wantedValues(plain), {1e-10, 1e-14}));
  EXPECT_LT(outcome.report.preconditionerApplications, 1.5 * solve(plain).report.preconditionerApplications);
}

TEST_P(TpetraCase, OperatorWithNoEntriesIsSampledForItsScales) {
  const Sparse penalized = penalizedGrid(9, 1e30);
  Random random(4);
  std::vector<double> factors(penalized.order);
  for (double& factor : factors) factor = std::pow(10, random.uniform(-20, 20));
  Task task = scaleFreeTask(rescaled(penalized, factors), 4);
  task.m = rescaled(identity(penalized.order), factors);
  long long columns = 0;
  task.onApply = [&](Operand operand, Dense& product) {
    columns += operand == Operand::A ? product.cols() : 0;
  };
  const Outcome outcome = solve(task);
  EXPECT_TRUE(hasValues(outcome, laplacianEigenvalues({9, 9}), {1e-9}));
  EXPECT_EQ(outcome.report.operatorApplications, columns);
}

/// A narrow kernel, so that the degrees span a hundred decades.
TEST_P(AutomaticCase, DegreesMaySpanManyDecades) {
  constexpr int points = 90;
  for (int seed = 1; seed <= 3; ++seed) {
    const Dense at = Random(seed).matrix(points, 3);
    Sparse a{points, {}};
    std::vector<double> degrees(points);
    for (int i = 0; i < points; ++i) {
      for (int j = 0; j < points; ++j) {
        double squared = 0;
        for (int k = 0; k < 3; ++k) squared += std::norm(at(i, k) - at(j, k));
        const double weight = i == j ? 0 : std::exp(-squared / 0.002);
        degrees[i] += weight;
        a.entries.push_back({i, j, -weight});
      }
    }
    Task task = commandTask(a + diagonal(degrees), 30);
    task.m = diagonal(degrees);
    for (double& degree : degrees) degree = 1 / std::sqrt(degree);
    EXPECT_TRUE(hasValues(solve(task), eigenpairs(toDense(rescaled(task.a, degrees))).values, {1e-7, 1e-13}))
        << seed;
  }
}

/// Two nodes of a chain joined by a stiff spring, as a flat triangle joins its corners.
TEST_P(AutomaticCase, StiffSpringGivesItsValuesUntilRoundingLeavesNoDigit) {
  const auto joined = [](double stiffness) {
    return commandTask(
        laplacian({60}) +
            Sparse{60,
                   {{20, 20, stiffness}, {21, 21, stiffness}, {20, 21, -stiffness}, {21, 20, -stiffness}}},
        3);
  };
  Task merged = makeTask(laplacian({59}), 3);
  merged.m = identity(59) + Sparse{59, {{20, 20, 1}}};
  const std::vector<double> expected = wantedValues(merged);
  for (const double stiffness : {1e8, 1e10, 1e12}) {
    const Outcome outcome = solve(joined(stiffness));
    ASSERT_TRUE(hasValues(outcome, expected, {1e-7, driver().epsilon * stiffness})) << stiffness;
    for (int j = 0; j < 3; ++j) {
      EXPECT_LE(std::abs(outcome.values[j] - expected[j]), outcome.report.errorEstimates[j] + 1 / stiffness);
    }
  }
  EXPECT_FALSE(solve(joined(1e18)).converged);
}

TEST_P(AutomaticCase, RowThatIsZeroInBothIsSetAsideAndTIsKept) {
  Task task = scaleFreeTask(blockDiagonal({laplacian({20, 21}, Boundary::Free), Sparse{1, {}}}), 5);
  task.m = blockDiagonal({identity(420), Sparse{1, {}}});
  const Outcome outcome = solve(task);
  ASSERT_TRUE(hasValues(outcome, laplacianEigenvalues({20, 21}, Boundary::Free), {1e-9, 1e-13}));
  EXPECT_EQ(outcome.report.preconditioner, "Cholesky");
  EXPECT_THAT(outcome.report.warnings, Contains(HasSubstr("both zero on 1 row")));
  for (int j = 0; j < task.nev; ++j) EXPECT_EQ(outcome.vectors(420, j), Complex(0));
}

/// Hydrogen's s states in Gaussians so alike that their overlap is singular to rounding.
/// `deficit` is taken off its diagonal.
std::pair<Sparse, Sparse> crowdedHydrogen(int size, double ratio, double deficit = 0) {
  Dense energy(size, size);
  Dense overlap(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const double first = 0.01 * std::pow(ratio, i);
      const double second = 0.01 * std::pow(ratio, j);
      const double sum = first + second;
      overlap(i, j) = std::pow(2 * std::sqrt(first * second) / sum, 1.5);
      energy(i, j) = overlap(i, j) * (3 * (first * second) / sum - 2 * std::sqrt(sum / std::acos(-1.0)));
    }
    overlap(i, i) -= deficit;
  }
  return {toSparse(energy), toSparse(overlap)};
}

TEST_P(AutomaticCase, CrowdedBasisGivesItsWellDefinedValues) {
  const auto [energy, overlap] = crowdedHydrogen(60, 1.27);
  Task task = commandTask(energy, 2);
  task.m = overlap;
  const Outcome outcome = solve(task);
  EXPECT_TRUE(hasValues(outcome, {-0.5, -0.125}, {0, 2e-5}));
  EXPECT_THAT(outcome.report.warnings, Contains(HasSubstr("singular together")));
}

// From a few starts in a hundred, rounding makes the projected overlap indefinite.
TEST_P(AutomaticCase, RoundingInACrowdedBasisIsNotBlamedOnM) {
  constexpr int starts = 40;
  for (const auto& [size, ratio] : {std::pair{60, 1.25}, std::pair{56, 1.3}}) {
    const auto [energy, overlap] = crowdedHydrogen(size, ratio);
    Task task = commandTask(energy, 2);
    task.m = overlap;
    for (int seed = 1; seed <= starts; ++seed) {
      task.start = Random(seed).matrix(size, 2);
      EXPECT_TRUE(hasValues(solve(task), {-0.5, -0.125}, {0, 2e-5})) << ratio << " from the start " << seed;
    }
  }
}

TEST_P(AutomaticCase, CrowdedOverlapThatIsIndefiniteBeyondRoundingIsRefused) {
  const auto [energy, overlap] = crowdedHydrogen(60, 1.25, 1e-9);
  Task task = commandTask(energy, 2);
  task.m = overlap;
  EXPECT_EQ(solve(task).report.stopReason, Anasazi::EPICStopReason::IndefiniteMass);
}

TEST_P(HardCase, BlockSizeMayBeFarAboveTheOrder) {
  Task task = makeTask(laplacian({20}), 2);
  task.list.set("Block Size", 2'000'000'000).set("Basis Size", 2'000'000'000);
  EXPECT_TRUE(finds(laplacianEigenvalues({20}), task));
}

}  // namespace
}  // namespace epic::test
