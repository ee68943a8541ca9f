// What EPIC tells beyond LOBPCG, and a complex matrix that Debian's LOBPCG cannot take at all.
#include <cstdlib>
#include <fstream>
#include <limits>
#include <map>
#include <string>

#include "Contract.hpp"

namespace epic::test {
namespace {

TEST_P(Extension, ReportCountsTheColumnsThroughEachOperator) {
  Task task = generalized(3);
  std::map<Operand, long long> columns;
  task.onApply = [&](Operand operand, Dense& product) { columns[operand] += product.cols(); };
  const Outcome outcome = solve(task);
  const Anasazi::EPICReport& report = outcome.report;
  EXPECT_EQ(report.stopReason, Anasazi::EPICStopReason::Converged);
  EXPECT_EQ(report.operatorApplications, columns[Operand::A]);
  EXPECT_EQ(report.massApplications, columns[Operand::M]);
  EXPECT_EQ(report.preconditionerApplications, columns[Operand::T]);
  EXPECT_EQ(report.iterations, outcome.iterations);
  EXPECT_EQ(report.preconditioner, "User");
  EXPECT_EQ(report.eigenvalues, outcome.values);
  ASSERT_FALSE(report.history.empty());
  EXPECT_GT(report.history.front().residuals.at(0), tolerance());
  EXPECT_EQ(report.history.back().numConverged, 3);
}

TEST_P(Extension, ReportGivesTheTrueResidualsOfTheBestApproximations) {
  Task task = generalized(3);
  task.list.set("Maximum Iterations", 2);
  const Outcome outcome = solve(task);
  const Anasazi::EPICReport& report = outcome.report;
  EXPECT_TRUE(stoppedFor(Anasazi::EPICStopReason::IterationLimit, outcome));
  EXPECT_EQ(report.converged, std::vector<bool>(3, false));
  ASSERT_EQ(outcome.bestVectors.cols(), 3);
  const Dense r = residuals(task, report.eigenvalues, outcome.bestVectors);
  for (int j = 0; j < 3; ++j) {
    EXPECT_NEAR(report.residualNorms.at(j) / r.columnNorm(j), 1, tolerance());
    EXPECT_NEAR(report.residuals.at(j) * report.eigenvalues[j] / r.columnNorm(j), 1, tolerance());
  }
}

TEST_P(Extension, AutomaticPreconditionerIsUsedOnlyOnAssembledTpetraMatrices) {
  Task task = standard(2);
  EXPECT_EQ(solve(task).report.preconditioner != "None", driver().automaticPreconditioner);
  task.onApply = [](Operand /*operand*/, Dense& /*product*/) {};
  const Outcome matrixFree = solve(task);
  EXPECT_TRUE(isRight(task, matrixFree));
  EXPECT_EQ(matrixFree.report.preconditioner, "None");
}

/// The lower triangle of a Matrix Market file in the form "coordinate complex Hermitian".
Sparse readHermitian(std::istream& file) {
  while (file.peek() == '%') file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  Sparse matrix;
  int row = 0;
  int col = 0;
  double real = 0;
  double imaginary = 0;
  file >> matrix.order >> col >> row;
  while (file >> row >> col >> real >> imaginary) {
    matrix.entries.push_back({row - 1, col - 1, {real, imaginary}});
    if (row != col) matrix.entries.push_back({col - 1, row - 1, {real, -imaginary}});
  }
  return matrix;
}

class ComplexMatrix : public Contract {};
EPIC_FOR_DRIVERS(ComplexMatrix, (driver.epic && driver.complex && !driver.single()));

/// Bai/mhd1280b of the SuiteSparse collection. The values are LAPACK's, refined in extended precision.
TEST_P(ComplexMatrix, AlfvenSpectrumOfMhd1280bHasItsReferenceValues) {
  const char* directory = std::getenv("EPIC_DATA_DIR");
  if (directory == nullptr) GTEST_SKIP() << "EPIC_DATA_DIR is not set.";
  std::ifstream file(std::string(directory) + "/matrices/mhd1280b.mtx");
  if (!file) GTEST_SKIP() << "mhd1280b.mtx is not under EPIC_DATA_DIR.";

  std::vector<double> expected;
  for (const double value : {1.4806180146614516e-11, 6.092624802724721e-10, 1.3845105069976533e-09,
                             1.957395170305325e-09, 2.147529266661679e-09, 2.9078224870327986e-09}) {
    expected.insert(expected.end(), 2, value);
  }
  Task task = makeTask(readHermitian(file), 12);
  task.t = jacobi(task.a);
  task.list.set("Convergence Tolerance", 1e-6);
  EXPECT_TRUE(isAnswer(task, solve(task), driver().epsilon, expected, {1e-8}));
}

}  // namespace
}  // namespace epic::test
