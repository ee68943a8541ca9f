// Each kind of T on each scalar and node, with entries that are complex where the scalar is.
#include <cmath>

#include "HardCase.hpp"

namespace epic::test {
namespace {

class AnyScalar : public HardCase {
 protected:
  /// DᴴAD for phases D that turn by up to `angle` from row to row, which has the eigenvalues of A.
  static Sparse gauged(Sparse a, double angle) {
    if (!driver().complex) return a;
    for (Sparse::Entry& entry : a.entries)
      entry.value *= std::polar(1.0, angle * (std::sin(entry.col / 7.0) - std::sin(entry.row / 7.0)));
    return a;
  }

  static Task taskFor(const Sparse& a) {
    Task task = scaleFreeTask(a, 4);
    task.list.set("Convergence Tolerance", driver().single() ? 1e-3 : 1e-8);
    return task;
  }

  static Accuracy accuracy() { return {driver().single() ? 1e-4 : 1e-10}; }
};
EPIC_FOR_DRIVERS(AnyScalar, driver.automaticPreconditioner);

TEST_P(AnyScalar, EveryTypeOfPreconditionerServes) {
  const std::vector<int> sides{40, 31};
  Task task = taskFor(gauged(laplacian(sides), 0.3));
  Teuchos::ParameterList& sublist = task.list.sublist("Automatic Preconditioner");
  sublist.set("Type", "None");
  const long long without = solve(task).report.preconditionerApplications;
  for (const std::string type : {"Multigrid", "MueLu", "Belos", "Ifpack2", "Cholesky", "Amesos2"}) {
    for (const bool blockCycle : {true, false}) {
      if (!blockCycle && type != "Multigrid") continue;
      SCOPED_TRACE(type + (blockCycle ? "" : " with MueLu's cycle"));
      sublist.set("Type", type).set("Block Cycle", blockCycle);
      const Outcome outcome = solve(task);
      EXPECT_TRUE(hasValues(outcome, laplacianEigenvalues(sides), accuracy()));
      EXPECT_NE(outcome.report.preconditioner, "None") << outcome.report.preconditionerReason;
      EXPECT_LT(outcome.report.preconditionerApplications, without / 2);
    }
  }
}

TEST_P(AnyScalar, SpinsInATransverseFieldGetThePolynomial) {
  // Free spins of strengths hₖ: the values are ±h₁ ± h₂ ± …, and flipping spin k costs 2hₖ.
  constexpr int spins = 14;
  Sparse a{1 << spins, {}};
  double ground = 0;
  for (int k = 0; k < spins; ++k) {
    const double field = 1 + 0.1 * k;
    ground -= field;
    for (int row = 0; row < a.order; ++row) a.entries.push_back({row, row ^ (1 << k), field});
  }
  const Outcome outcome = solve(taskFor(gauged(a, 3)));
  EXPECT_TRUE(hasValues(outcome, {ground, ground + 2, ground + 2.2, ground + 2.4}, accuracy()));
  EXPECT_EQ(outcome.report.preconditioner, "Polynomial") << outcome.report.preconditionerReason;
}

}  // namespace
}  // namespace epic::test
