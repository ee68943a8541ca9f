// One manager for a sequence of problems.
#include <gmock/gmock.h>

#include "TpetraProgram.hpp"

namespace epic::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Sequence : public testing::Test {
 protected:
  static inline const std::vector<int> sides{30, 23};

  /// Two bodies that nothing couples, the second so many times as stiff.
  static Sparse bodies(double stiffness) {
    return blockDiagonal({laplacian(sides), stiffness * laplacian(sides)});
  }

  static std::vector<double> valuesOfBodies(double stiffness) {
    std::vector<double> values = laplacianEigenvalues(sides);
    for (const double value : laplacianEigenvalues(sides)) values.push_back(stiffness * value);
    std::sort(values.begin(), values.end());
    return values;
  }

  static Teuchos::ParameterList withMultigrid() {
    Teuchos::ParameterList list;
    list.set("Convergence Tolerance", 1e-8).sublist("Automatic Preconditioner").set("Type", "Multigrid");
    return list;
  }

  const Anasazi::EPICReport& report() const { return manager.getReport(); }
  Answer solveFor(double stiffness) {
    manager.update(program.backend.assembled(bodies(stiffness)));
    return program.solve(manager);
  }

  TpetraProgram program{bodies(10), {}, 3};
  Teuchos::ParameterList list = withMultigrid();
  Anasazi::EPICSolMgr<double, MV, OP> manager{program.problem, list};
};

TEST_F(Sequence, SameProblemTakesNoIteration) {
  solveFor(10);
  const Answer again = solveFor(10);
  EXPECT_TRUE(haveValues(again, valuesOfBodies(10), 3));
  EXPECT_EQ(again.iterations, 0);
  EXPECT_THAT(report().preconditionerReason, HasSubstr("kept"));
}

TEST_F(Sequence, ModeThatCrossesIntoTheListIsFoundAndTheOthersAreFollowed) {
  const Answer first = solveFor(10);
  EXPECT_THAT(report().predecessors, ElementsAre(-1, -1, -1));
  const Answer second = solveFor(1.5);
  ASSERT_TRUE(haveValues(second, valuesOfBodies(1.5), 3));
  EXPECT_THAT(report().predecessors, ElementsAre(0, -1, 1));
  const Dense overlaps = first.vectors.adjoint() * second.vectors;
  EXPECT_NEAR(overlaps(0, 0).real(), 1, 1e-6);
  EXPECT_NEAR(overlaps(1, 2).real(), 1, 1e-6);
}

TEST_F(Sequence, MatrixThatWasRefilledInPlaceIsNoticedAndCounted) {
  Teuchos::ParameterList certified;
  certified.set("Certify", true);
  Anasazi::EPICSolMgr<double, MV, OP> own(program.problem, certified);
  program.solve(own);
  auto& matrix = const_cast<Tpetra::CrsMatrix<double>&>(
      dynamic_cast<const Tpetra::CrsMatrix<double>&>(*program.problem->getOperator()));
  matrix.resumeFill();
  matrix.scale(-1.0);
  matrix.fillComplete();
  std::vector<double> values = valuesOfBodies(10);
  std::reverse(values.begin(), values.end());
  for (double& value : values) value = -value;
  EXPECT_TRUE(haveValues(program.solve(own), values, 3));
  EXPECT_EQ(own.getReport().certificate, Anasazi::EPICCertificate::Inertia);
}

TEST_F(Sequence, MorePairsGoOnFromThoseFound) {
  solveFor(10);
  program.problem->setNEV(8);
  EXPECT_TRUE(haveValues(solveFor(10), valuesOfBodies(10), 8));
  EXPECT_THAT(report().predecessors, ElementsAre(0, 1, 2, -1, -1, -1, -1, -1));
}

TEST_F(Sequence, AnotherPatternOrOrderStartsAfresh) {
  solveFor(10);
  const int order = bodies(1).order;
  manager.update(program.backend.assembled(laplacian({order})));
  EXPECT_TRUE(haveValues(program.solve(manager), laplacianEigenvalues({order}), 3));

  const TpetraProgram smaller(laplacian({300}), {}, 3);
  program.problem->setInitVec(Teuchos::rcp_const_cast<MV>(smaller.problem->getInitVec()));
  manager.update(smaller.problem->getOperator());
  EXPECT_TRUE(haveValues(program.solve(manager), laplacianEigenvalues({300}), 3));
  EXPECT_THAT(report().predecessors, ElementsAre(-1, -1, -1));
}

TEST_F(Sequence, BadUpdateLeavesTheManagerUsable) {
  solveFor(10);
  EXPECT_THROW(manager.update(Teuchos::null), std::invalid_argument);
  EXPECT_FALSE(solveFor(std::nan("")).converged);
  EXPECT_TRUE(haveValues(solveFor(2), valuesOfBodies(2), 3));
}

TEST_F(Sequence, OperatorThatChangesUnseenGoesOnFromTheLastSolveWhenTold) {
  double stiffness = 10;
  const auto product = [&](const Dense& x) {
    return blockDiagonal({laplacian({40}), stiffness * laplacian({40})}) * x;
  };
  const TpetraProgram small(laplacian({80}), {}, 1);
  small.problem->setOperator(small.backend.matrixFree(product));
  small.problem->setProblem();
  Anasazi::EPICSolMgr<double, MV, OP> own(small.problem, list);
  const int cold = small.solve(own).iterations;
  EXPECT_EQ(small.solve(own).iterations, cold);
  stiffness = 11;
  own.update();
  const Answer warm = small.solve(own);
  EXPECT_TRUE(haveValues(warm, laplacianEigenvalues({40}), 1));
  EXPECT_LT(warm.iterations, cold / 4);
}

TEST_F(Sequence, ResetGivesTheFirstSolveAgain) {
  const Answer first = solveFor(10);
  manager.reset();
  EXPECT_EQ(solveFor(10).iterations, first.iterations);
}

}  // namespace
}  // namespace epic::test
