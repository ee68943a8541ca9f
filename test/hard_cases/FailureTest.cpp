// A solve that cannot succeed must end by itself, on every rank, and name the cause.
#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "HardCase.hpp"

namespace epic::test {
namespace {

using Reason = Anasazi::EPICStopReason;

/// The least that the worst pair's residual ever was.
double bestResidualIn(const std::vector<Anasazi::EPICProgress>& history) {
  double best = std::numeric_limits<double>::infinity();
  for (const Anasazi::EPICProgress& step : history) {
    const auto& all = step.residuals;
    if (all.empty() || std::any_of(all.begin(), all.end(), [](double one) { return std::isnan(one); }))
      continue;
    best = std::min(best, *std::max_element(all.begin(), all.end()));
  }
  return best;
}

TEST_P(HardCase, UnreachableToleranceStopsAtTheRoundingFloorWithTheBestIterate) {
  const std::vector<double> exact = laplacianEigenvalues({100});
  Task task = makeTask(laplacian({100}), 6);
  task.list.set("Convergence Tolerance", 1e-10).set("Maximum Iterations", 0);
  const int reachable = solve(task).iterations;
  task.list.set("Convergence Tolerance", 1e-15);
  Task byDefault = task;
  byDefault.list.remove("Convergence Tolerance");
  byDefault.list.set("Accept Rounding Floor", false);

  for (const Task& tight : {task, byDefault}) {
    const Outcome outcome = solve(tight);
    const Anasazi::EPICReport& report = outcome.report;
    EXPECT_TRUE(stoppedFor(Reason::RoundingFloor, outcome));
    EXPECT_TRUE(isSound(tight, outcome, driver().epsilon));
    EXPECT_LT(outcome.iterations, 3 * reachable + 20);
    ASSERT_EQ(outcome.bestVectors.cols(), 6);
    ASSERT_TRUE(std::isfinite(bestResidualIn(report.history)));
    const Dense r = residuals(tight, report.eigenvalues, outcome.bestVectors);
    // Below this, the history's residuals and those formed afresh differ by rounding alone.
    const double rounding = 10 * driver().epsilon * rowSumNorm(task.a);
    for (int j = 0; j < 6; ++j) {
      EXPECT_NEAR(report.eigenvalues[j], exact[j], rounding);
      EXPECT_LT(r.columnNorm(j), 10 * rounding);
    }
    EXPECT_LT(*std::max_element(report.residuals.begin(), report.residuals.end()),
              bestResidualIn(report.history) + rounding / exact[0]);
  }
}

TEST_P(HardCase, RoundingFloorCountsAsConvergedOnlyOnRequest) {
  Task task = makeTask(laplacian({100}), 2);
  task.list.set("Convergence Tolerance", 1e-15).set("Accept Rounding Floor", true);
  EXPECT_TRUE(finds(laplacianEigenvalues({100}), task, {1e-11}));
}

TEST_P(HardCase, NullModeUnderAnasazisRelativeTestEndsByItself) {
  Task task = makeTask(laplacian({9, 10}, Boundary::Free), 3);
  task.list.set("Maximum Iterations", 0);
  const Outcome outcome = solve(task);
  EXPECT_TRUE(stoppedFor(Reason::RoundingFloor, outcome));
  EXPECT_EQ(outcome.report.converged, (std::vector<bool>{false, true, true}));
}

TEST_P(HardCase, EarlyStopReturnsOnlyPairsThatPassAndOffersTheRest) {
  Task task = makeTask(diagonal(countTo(100)), 3);
  for (int limit = 1; limit < 500; limit += 1 + limit / 8) {
    SCOPED_TRACE(limit);
    task.list.set("Maximum Iterations", limit);
    const Outcome outcome = solve(task);
    const Anasazi::EPICReport& report = outcome.report;
    EXPECT_TRUE(isSound(task, outcome, driver().epsilon));
    EXPECT_LE(outcome.iterations, limit);
    EXPECT_EQ(std::count(report.converged.begin(), report.converged.end(), true), outcome.vectors.cols());
    ASSERT_EQ(outcome.bestVectors.cols(), 3);
    const Dense projected = congruent(toDense(task.a), outcome.bestVectors);
    EXPECT_LT((projected - Dense::diagonal(report.eigenvalues)).maxNorm(), 1e-10);
    if (outcome.converged) break;
    EXPECT_TRUE(stoppedFor(Reason::IterationLimit, outcome));
  }
  EXPECT_TRUE(finds(countTo(3), task));
}

TEST_P(HardCase, PreconditionerMayHaveAnyScaleOrSign) {
  for (const double factor : {1e8, 1e-8, -1.0}) {
    Task task = makeTask(laplacian({100}) + diagonal(countTo(100)), 3);
    task.t = factor * jacobi(task.a);
    EXPECT_TRUE(finds(wantedValues(task), task)) << factor;
  }
}

TEST_P(HardCase, BadPreconditionerIsOvercomeOrNamed) {
  std::vector<double> signs(80, 1);
  for (int i = 0; i < 80; i += 2) signs[i] = -1;
  std::vector<double> half(80, 1);
  std::fill_n(half.begin(), 40, 0);
  int number = 0;
  for (const Sparse& t : {tridiagonal(80, 0.9, 1, 0), tridiagonal(80, -1, 0, 1), diagonal(signs),
                          diagonal(half), 0 * identity(80)}) {
    Task task = makeTask(laplacian({8, 10}), 3);
    task.t = t;
    task.list.set("Maximum Iterations", 2000);
    const Outcome outcome = solve(task);
    EXPECT_TRUE(outcome.converged ? isAnswer(task, outcome, driver().epsilon, wantedValues(task), {1e-9})
                                  : stoppedFor(Reason::UselessPreconditioner, outcome))
        << "preconditioner " << number;
    ++number;
  }
}

/// Only the rank that owns the last row sees the bad number.
TEST_P(HardCase, NanOrInfinityFromAnOperatorOnOneRankIsNamedOnAll) {
  using Limits = std::numeric_limits<double>;
  for (const Operand faulty : {Operand::A, Operand::M, Operand::T}) {
    for (const int healthyColumns : {0, 15}) {
      for (const double bad : {Limits::quiet_NaN(), Limits::infinity()}) {
        Task task = makeTask(laplacian({50}), 2);
        task.m = task.t = identity(50);
        int columns = 0;
        task.onApply = [&](Operand operand, Dense& product) {
          if (operand == faulty && (columns += product.cols()) > healthyColumns) product(49, 0) = bad;
        };
        EXPECT_TRUE(stoppedFor(Reason::NotFinite, solve(task)))
            << bad << " from operand " << static_cast<int>(faulty) << " after " << healthyColumns;
      }
    }
  }
}

TEST_P(HardCase, NanInTheStartIsNamed) {
  Task task = makeTask(laplacian({50}), 2);
  task.start(49, 1) = std::numeric_limits<double>::quiet_NaN();
  EXPECT_TRUE(stoppedFor(Reason::NotFinite, solve(task)));
}

TEST_P(HardCase, UnsymmetricMatrixIsNamed) {
  const Sparse oneEntry = laplacian({60}) + Sparse{60, {{59, 58, 0.01}}};
  for (const int nev : {1, 4}) {
    for (const Sparse& a : {tridiagonal(60, -1.2, 2, -0.8), oneEntry}) {
      EXPECT_TRUE(stoppedFor(Reason::NotHermitian, solve(makeTask(a, nev)))) << nev;
    }
    Task task = makeTask(laplacian({60}), nev);
    task.m = tridiagonal(60, 0.5, 4, 1);
    EXPECT_TRUE(stoppedFor(Reason::NotHermitian, solve(task))) << "M, " << nev;
  }
}

TEST_P(HardCase, IndefiniteMassIsNamed) {
  std::vector<double> oneNegative(60, 1);
  oneNegative[30] = -1;
  int number = 0;
  for (const Sparse& m : {-1 * identity(60), tridiagonal(60, 1, 0.5, 1), diagonal(oneNegative)}) {
    Task task = makeTask(laplacian({60}), 3);
    task.m = m;
    EXPECT_TRUE(stoppedFor(Reason::IndefiniteMass, solve(task))) << "mass " << number;
    ++number;
  }
}

TEST_P(HardCase, MorePairsThanTheSpaceHoldsIsNamed) {
  Task task = makeTask(laplacian({6}), 5);
  task.constraints = referenceEigenpairs(task).vectors.columns(0, 2);
  EXPECT_TRUE(stoppedFor(Reason::TooFewEigenvalues, solve(task)));
  task.constraints = {};
  task.m = 0 * identity(6);
  EXPECT_TRUE(stoppedFor(Reason::TooFewEigenvalues, solve(task)));
}

/// Products that drift, as an inexact inner solve's do, leave the solver's stored A·V out of date.
TEST_P(HardCase, ConvergenceRestsOnAFreshResidual) {
  Task task = makeTask(laplacian({7, 9}), 2);
  int columns = 0;
  task.onApply = [&](Operand /*operand*/, Dense& product) {
    if ((columns += product.cols()) < 20) product = 1.0000001 * product;
  };
  EXPECT_TRUE(isSound(task, solve(task), driver().epsilon));
}

}  // namespace
}  // namespace epic::test
