// Multiple, zero, infinite and badly spread eigenvalues, and extreme sizes.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include "HardCase.hpp"

namespace epic::test {
namespace {

/// The inverse of the matrix of a chain of springs between two walls, from its closed form.
Dense compliance(const std::vector<double>& springs) {
  const int order = static_cast<int>(springs.size()) - 1;
  std::vector<double> left(order + 1);
  std::transform(springs.begin(), springs.end(), left.begin(), [](double spring) { return 1 / spring; });
  std::partial_sum(left.begin(), left.end(), left.begin());
  Dense result(order, order);
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i <= j; ++i)
      result(i, j) = result(j, i) = left[i] * (left[order] - left[j]) / left[order];
  }
  return result;
}

Sparse springChain(const std::vector<double>& springs) {
  Sparse chain = weightedPath({springs.begin() + 1, springs.end() - 1});
  const int last = chain.order - 1;
  return chain + Sparse{chain.order, {{0, 0, springs.front()}, {last, last, springs.back()}}};
}

/// A free 3 × 4 × 5 lattice of joints, each tied by a bar to those around it.
struct Truss {
  static constexpr int joints = 60;
  using Point = std::array<int, 3>;

  static Point position(int joint) { return {joint % 3, joint / 3 % 4, joint / 12}; }

  static void addBar(int from, int to, Sparse& matrix) {
    Point d{};
    for (int k = 0; k < 3; ++k) d[k] = position(to)[k] - position(from)[k];
    const int squaredLength = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    if (squaredLength > 3) return;
    for (int k = 0; k < 9; ++k) {
      const int i = k / 3;
      const int j = k % 3;
      const double value = d[i] * d[j] / std::pow(squaredLength, 1.5);
      matrix.entries.insert(matrix.entries.end(),
                            {{3 * from + i, 3 * from + j, value}, {3 * from + i, 3 * to + j, -value}});
    }
  }

  static Sparse stiffness() {
    Sparse matrix{3 * joints, {}};
    for (int from = 0; from < joints; ++from) {
      for (int to = 0; to < joints; ++to) {
        if (from != to) addBar(from, to, matrix);
      }
    }
    return toSparse(toDense(matrix));
  }

  static Sparse mass() {
    std::vector<double> masses;
    for (int joint = 0; joint < joints; ++joint) masses.insert(masses.end(), 3, 1 + 0.25 * (joint % 7));
    return diagonal(masses);
  }

  /// Three translations and three rotations, as a program has them: not orthogonal and not normalised.
  static Dense rigidModes() {
    Dense modes(3 * joints, 6);
    for (int joint = 0; joint < joints; ++joint) {
      for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        modes(3 * joint + k, k) = 1;
        modes(3 * joint + k, 3 + k) = -position(joint)[next];
        modes(3 * joint + next, 3 + k) = position(joint)[k];
      }
    }
    return modes;
  }
};

TEST_P(TpetraCase, EveryCopyOfATripleValueIsFound) {
  const Sparse one = laplacian({50});
  std::vector<double> expected;
  for (const double value : laplacianEigenvalues({50})) expected.insert(expected.end(), 3, value);
  const Sparse inverse = toSparse(compliance(std::vector<double>(51, 1)));
  for (int nev = 2; nev <= 10; ++nev) {
    for (const int blockSize : std::set<int>{1, 2, nev}) {
      Task task = makeTask(blockDiagonal({one, one, one}), nev);
      task.start = task.start.columns(0, blockSize);
      task.list.set("Block Size", blockSize).set("Use Locking", true).set("Convergence Tolerance", 1e-6);
      EXPECT_TRUE(finds(expected, task)) << "nev " << nev << ", block size " << blockSize;
      if (driver().automaticPreconditioner) continue;
      task.t = blockDiagonal({inverse, inverse, inverse});
      EXPECT_TRUE(finds(expected, task)) << "nev " << nev << ", block size " << blockSize << ", with T";
    }
  }
}

/// The multiplicities are 1, 3, 3, 3, 1, 6.
TEST_P(HardCase, NevMayEndInsideAMultipleValue) {
  for (const int nev : {2, 3, 6, 9, 13}) {
    EXPECT_TRUE(finds(laplacianEigenvalues({8, 8, 8}), makeTask(laplacian({8, 8, 8}), nev))) << nev;
  }
}

TEST_P(HardCase, PeriodicSquareGivesTheSameListAtALooseTolerance) {
  Task task = scaleFreeTask(laplacian({16, 16}, Boundary::Periodic), 11);
  task.list.set("Convergence Tolerance", 1e-2);
  for (int seed = 1; seed <= 3; ++seed) {
    task.start = Random(seed).matrix(task.a.order, 1);
    task.list.set("Random Seed", seed);
    EXPECT_TRUE(finds(laplacianEigenvalues({16, 16}, Boundary::Periodic), task, {1e-2, 1e-3})) << seed;
  }
}

/// With four distinct values, a Krylov space stops growing after four steps.
TEST_P(HardCase, BasisMayLoseRank) {
  const std::vector<double> values{1.25,  1.5,   1.5, 1.25,  1.5,   1.25, 1.5,  0,
                                   1.125, 1.125, 1.5, 1.125, 1.125, 1.5,  1.125};
  Task task = scaleFreeTask(diagonal(values), 5);
  for (int seed = 1; seed <= 100; ++seed) {
    task.start = Random(seed).matrix(15, 5);
    task.list.set("Random Seed", seed);
    EXPECT_TRUE(finds(sortedBy("SR", values), task)) << seed;
  }
}

TEST_P(HardCase, TwoDisjointPathsHaveTwoZeros) {
  const Task task =
      scaleFreeTask(blockDiagonal({laplacian({30}, Boundary::Free), laplacian({41}, Boundary::Free)}), 5);
  EXPECT_TRUE(finds(wantedValues(task), task));
}

TEST_P(HardCase, FreeBodyHasSixZerosUnlessTheyAreConstraints) {
  Task task = scaleFreeTask(Truss::stiffness(), 10);
  task.m = Truss::mass();
  const std::vector<double> values = wantedValues(task);
  ASSERT_NEAR(values[5], 0, 1e-13);
  ASSERT_GT(values[6], 1e-2);
  EXPECT_TRUE(finds(values, task));

  task.nev = 4;
  task.constraints = Truss::rigidModes();
  EXPECT_TRUE(finds({values.begin() + 6, values.end()}, task));
}

TEST_P(HardCase, ChainWithMasslessNodesHasOnlyItsFiniteValues) {
  std::vector<double> masses(41);
  for (int i = 1; i < 41; i += 2) masses[i] = 1;
  // Two springs in series are one of half the stiffness.
  std::vector<double> expected = laplacianEigenvalues({20});
  for (double& value : expected) value /= 2;
  for (const int nev : {1, 5, 19, 20}) {
    Task task = makeTask(laplacian({41}), nev);
    task.m = diagonal(masses);
    EXPECT_TRUE(finds(expected, task)) << nev;
  }

  Task tooMany = makeTask(laplacian({41}), 21);
  tooMany.m = diagonal(masses);
  const Outcome outcome = solve(tooMany);
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::TooFewEigenvalues, outcome));
  const std::string& message = outcome.report.message;
  EXPECT_NE(message.find("the rank of M leaves only 20"), std::string::npos) << message;
}

/// No method of this kind gets through such a spread unpreconditioned, so Jacobi stands in for a missing T.
Task stiffTask(const Sparse& a, const Driver& driver) {
  Task task = makeTask(a, 4);
  task.list.set("Convergence Measure", "Scale Free").set("Accept Rounding Floor", true);
  if (!driver.automaticPreconditioner) task.t = jacobi(a);
  return task;
}

TEST_P(HardCase, IllConditionedDiagonalsHaveTheirValues) {
  for (const double condition : {1e3, 1e6, 1e9, 1e12}) {
    std::array<std::vector<double>, 3> spectra;
    for (int i = 0; i < 100; ++i) {
      spectra[0].push_back(1 + (condition - 1) * i / 99);
      spectra[1].push_back(std::pow(condition, i / 99.0));
      spectra[2].push_back(i < 8 ? 1 + 1e-4 * i : condition * (i + 1) / 100);
    }
    for (const std::vector<double>& values : spectra) {
      EXPECT_TRUE(finds(values, stiffTask(diagonal(values), driver()), {1e-7}))
          << "condition " << condition << ", second value " << values[1];
    }
  }
}

TEST_P(HardCase, DiffusionWithAJumpHasItsValues) {
  for (const double jump : {1e2, 1e4, 1e6, 1e8, 1e10}) {
    std::vector<double> coefficients(61, 1);
    std::fill_n(coefficients.begin() + 17, 20, jump);
    // LAPACK would lose the small values of the matrix itself, but not the large ones of its inverse.
    const Dense inverse = compliance(coefficients);
    std::vector<double> expected = sortedBy("LR", eigenpairs(inverse).values);
    for (double& value : expected) value = 1 / value;
    Task task = stiffTask(springChain(coefficients), driver());
    if (task.t) task.t = toSparse(inverse);
    EXPECT_TRUE(finds(expected, task, {1e-8, driver().epsilon * jump})) << jump;
  }
}

TEST_P(TpetraCase, RoundingAtAJumpIsNotBlamedOnAnExactPreconditioner) {
  constexpr int starts = 40;
  std::vector<double> coefficients(61, 1);
  std::fill_n(coefficients.begin() + 17, 20, 1e10);
  Task task = stiffTask(springChain(coefficients), driver());
  task.t = toSparse(compliance(coefficients));
  for (int seed = 1; seed <= starts; ++seed) {
    task.start = Random(seed).matrix(task.a.order, 4);
    const Anasazi::EPICReport report = solve(task).report;
    EXPECT_NE(report.stopReason, Anasazi::EPICStopReason::UselessPreconditioner)
        << report.message << " From the start " << seed;
  }
}

/// Diffusion on a square, with a stiff middle that touches no wall.
Sparse floatingInclusion(int side, double contrast) {
  const auto inside = [side](int point) {
    return point % side / (side / 3) == 1 && point / side / (side / 3) == 1;
  };
  Sparse a = laplacian({side, side});
  for (int point = 0; point < a.order; ++point) {
    for (const int other : {point - side, point - 1, point + 1, point + side}) {
      if (!inside(point) || !inside(other)) continue;
      a.entries.insert(a.entries.end(), {{point, point, contrast}, {point, other, -contrast}});
    }
  }
  return a;
}

/// The spectrum jumps far above the wanted values, which must not pass for null modes on that account.
TEST_P(AutomaticCase, FloatingInclusionConvergesOnItsTrueRelativeResiduals) {
  for (const double contrast : {1e6, 1e8, 1e10}) {
    SCOPED_TRACE(contrast);
    Task task = stiffTask(floatingInclusion(18, contrast), driver());
    auto& automatic = task.list.sublist("Automatic Preconditioner");
    automatic.set("Type", "Multigrid").sublist("MueLu").set("coarse: max size", 30);
    const Outcome outcome = solve(task);
    const double rounding = driver().epsilon * rowSumNorm(task.a);
    ASSERT_TRUE(isAnswer(task, outcome, driver().epsilon, wantedValues(task), {1e-8, 4 * rounding}))
        << outcome.report.preconditionerReason << " " << outcome.report.message;
    const Dense r = residuals(task, outcome.values, outcome.vectors);
    for (int j = 0; j < task.nev; ++j) {
      EXPECT_NEAR(outcome.report.residuals[j] * outcome.values[j] / outcome.report.residualNorms[j], 1, 1e-6);
      EXPECT_NEAR(outcome.report.residualNorms[j], r.columnNorm(j), rounding);
    }
  }
}

TEST_P(TpetraCase, ManyPairsComeAsOneBlockOrSeveral) {
  for (const int blockSize : {120, 20}) {
    Task task = makeTask(laplacian({20, 20}), 120);
    task.start = task.start.columns(0, blockSize);
    task.list.set("Block Size", blockSize)
        .set("Use Locking", blockSize < 120)
        .set("Convergence Tolerance", 1e-6);
    EXPECT_TRUE(finds(laplacianEigenvalues({20, 20}), task)) << blockSize;
  }
}

/// On several ranks, the first sizes leave ranks with no rows.
TEST_P(HardCase, TinyProblemsGiveAnyNumberOfPairs) {
  for (int order = 1; order <= 12; ++order) {
    for (int nev = 1; nev <= order; ++nev) {
      Task task = makeTask(laplacian({order}), nev);
      if ((order + nev) % 3 == 0) task.m = diagonal(countTo(order));
      EXPECT_TRUE(finds(wantedValues(task), task)) << nev << " of " << order;
    }
  }
}

TEST_P(TpetraCase, GlobalIndicesMayExceed32Bits) {
  Task task = makeTask(laplacian({40, 31}), 3);
  task.firstIndex = 5'000'000'000;
  EXPECT_TRUE(finds(laplacianEigenvalues({40, 31}), task));
}

}  // namespace
}  // namespace epic::test
