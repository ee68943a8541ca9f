// Large pencils with copies and near copies of their eigenvalues, against closed forms. The steps of a random
// block may stand in for the guard here, so this holds them to finding every copy.
// EPIC_PROPERTY_CASES and EPIC_PROPERTY_FIRST_SEED choose the seeds.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "Checks.hpp"
#include "Random.hpp"
#include "Seeds.hpp"

namespace epic::test {
namespace {

/// Enough for the guard's steps to be worth saving, on two ranks too.
constexpr int usualRows = 80000;

/// Unconnected grids, so that not even rounding carries a copy from one to another.
struct Grids {
  std::vector<Sparse> parts;
  std::vector<double> values;
  int rows = 0;
  bool isFlat = false;

  void add(const std::vector<int>& sides, Boundary boundary, double factor, double shift) {
    const Sparse grid = laplacian(sides, boundary);
    parts.push_back(factor * grid + shift * identity(grid.order));
    for (const double value : laplacianEigenvalues(sides, boundary)) values.push_back(factor * value + shift);
    rows += grid.order;
  }
};

// Two sides suit a factor, and many a polynomial.
std::vector<int> drawSides(Random& random, bool isFlat, double rows) {
  std::vector<int> sides;
  if (isFlat) {
    const int side = static_cast<int>(std::sqrt(rows) * random.uniform(0.6, 1)) + 2;
    return {side, random.chance(0.3) ? side : static_cast<int>(rows / side) + 2};
  }
  for (int size = 1; size < rows / 3; size *= sides.back()) sides.push_back(random.integer(3, 12));
  return sides;
}

Grids drawGrids(Random& random, int nev) {
  Grids grids;
  grids.isFlat = random.chance(0.6);
  while (grids.rows < usualRows) {
    const int copies = random.oneOf({1, 1, 1, 2, 2, 3, 5, 9});
    const double rows = usualRows * random.uniform(0.2, 1) / copies;
    const std::vector<int> sides = drawSides(random, grids.isFlat, rows);
    const Boundary boundary = random.chance(0.7) ? Boundary::Fixed : Boundary::Free;
    const double factor = random.uniform(0.5, 1);
    const double shift = random.uniform(0.1, 1) * (grids.isFlat ? 30.0 / usualRows : 1);
    const double split = random.chance(0.5) ? 0 : std::pow(10, random.uniform(-9, -2));
    for (int copy = 0; copy < copies; ++copy) grids.add(sides, boundary, factor * (1 + copy * split), shift);
  }
  // Single rows, whose vectors nothing else touches, on or beside wanted values.
  std::sort(grids.values.begin(), grids.values.end());
  for (int row = random.integer(0, 3); row > 0; --row) {
    const double near = grids.values[random.integer(0, nev - 1)];
    const double value = near * (random.chance(0.4) ? 1 : 1 - std::pow(10, random.uniform(-7, -1)));
    grids.parts.push_back(diagonal({value}));
    grids.values.push_back(value);
  }
  std::sort(grids.values.begin(), grids.values.end());
  return grids;
}

// A → DAD and M = D²
void scaleRows(Task& task, Random& random) {
  std::vector<double> masses(task.a.order);
  for (double& mass : masses) mass = std::pow(10, random.uniform(-1, 1));
  for (Sparse::Entry& entry : task.a.entries) entry.value *= std::sqrt(masses[entry.row] * masses[entry.col]);
  task.m = diagonal(masses);
}

class Copies : public DriverTest {};
EPIC_FOR_DRIVERS(Copies, takesLongSuites(driver));

TEST_P(Copies, AreAllFoundWithOrWithoutTheGuard) {
  const int first = fromEnvironment("EPIC_PROPERTY_FIRST_SEED", 1);
  const int cases = fromEnvironment("EPIC_PROPERTY_CASES", 4);
  int waived = 0;
  int threads = 1;
  for (int seed = first; seed < first + cases; ++seed) {
    const Watchdog watchdog;
    Random random(seed);
    const int nev = random.chance(0.04) ? random.integer(48, 70) : random.oneOf({2, 3, 4, 5, 7, 10, 16, 25});
    const Grids grids = drawGrids(random, nev);
    Task task = makeTask(blockDiagonal(grids.parts), nev);
    task.start = random.matrix(task.a.order, random.oneOf({1, nev}));
    task.list.set("Convergence Measure", "Scale Free").set("Random Seed", seed);
    if (random.chance(0.3)) scaleRows(task, random);
    // The more the threads, the more the automatic choice favours multigrid, which never waives the guard.
    if (grids.isFlat && seed % 2 == 1) task.list.sublist("Automatic Preconditioner").set("Type", "Cholesky");

    const Anasazi::EPICReport report = solve(task).report;
    const std::string context = "seed " + std::to_string(seed) + ", guard " + toString(report.guard) + ", " +
                                report.preconditionerReason;
    EXPECT_EQ(report.stopReason, Anasazi::EPICStopReason::Converged) << context << report.message;
    for (std::size_t j = 0; j < report.eigenvalues.size(); ++j) {
      // Values closer than this to the last may be taken for it, by the guard as well.
      EXPECT_NEAR(report.eigenvalues[j], grids.values[j], 2e-6 * grids.values[j])
          << "value " << j << ", " << context;
    }
    threads = report.threads;
    const bool isCounted = report.certificate == Anasazi::EPICCertificate::Inertia;
    waived += report.guard == Anasazi::EPICGuardOutcome::NotNeeded && !isCounted ? 1 : 0;
  }
  std::cout << "Neither the guard nor a count ran in " << waived << " of " << cases << " cases\n";
  // On more threads the guard costs too little to be waived.
  EXPECT_TRUE(waived > 0 || threads > 2);
}

}  // namespace
}  // namespace epic::test
