// The part of the contract that names classes: the constructors, the Eigensolver itself, and the factory.
#include <gtest/gtest.h>
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBasicOutputManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziEPIC.hpp>
#include <AnasaziEPICFactory.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <BelosMultiVecTraits.hpp>

#include <memory>
#include <stdexcept>
#include <vector>

#include "Random.hpp"
#include "Reference.hpp"
#include "SerialOperator.hpp"

// Anasazi's factory instantiates TraceMin, which reaches a vector type through Belos.
template <>
class Belos::MultiVecTraits<double, epic::test::SerialVectors<double>>
    : public Anasazi::MultiVecTraits<double, epic::test::SerialVectors<double>> {
  using MV = epic::test::SerialVectors<double>;

 public:
  static bool HasConstantStride(const MV& /*x*/) { return false; }

  static void MvNorm(const MV& x, std::vector<double>& norms, NormType type = TwoNorm) {
    TEUCHOS_ASSERT(type == TwoNorm);
    Anasazi::MultiVecTraits<double, MV>::MvNorm(x, norms);
  }
};

namespace epic::test {
namespace {

using MV = SerialVectors<double>;
using OP = SerialOperator<double>;
using Problem = Anasazi::BasicEigenproblem<double, MV, OP>;
using ResidualTest = Anasazi::StatusTestResNorm<double, MV, OP>;
using IterationTest = Anasazi::StatusTestMaxIters<double, MV, OP>;
using Teuchos::RCP;
using Teuchos::rcp;

const std::vector<int> grid{7, 9};

class ClassesTest : public testing::Test {
 protected:
  ClassesTest() {
    problem->setA(serialOperator<double>(laplacian(grid)));
    problem->setInitVec(rcp(new MV(Random(1).matrix(63, 1))));
    problem->setNEV(3);
    problem->setHermitian(true);
    problem->setProblem();
    list.set("Convergence Tolerance", 1e-8).set("Maximum Iterations", 500);
  }

  static void expectValuesFrom(int first, const std::vector<Anasazi::Value<double>>& values) {
    const std::vector<double> exact = laplacianEigenvalues(grid);
    for (int j = 0; j < 3; ++j) EXPECT_NEAR(values.at(j).realpart, exact[first + j], 1e-10);
  }

  void expectSolvedBy(Anasazi::SolverManager<double, MV, OP>& manager) {
    ASSERT_EQ(manager.solve(), Anasazi::Converged);
    EXPECT_EQ(&manager.getProblem(), problem.get());
    expectValuesFrom(0, problem->getSolution().Evals);
  }

  RCP<Problem> problem = rcp(new Problem);
  Teuchos::ParameterList list;
};

template <class>
class Manager : public ClassesTest {};
using Managers = testing::Types<Anasazi::LOBPCGSolMgr<double, MV, OP>, Anasazi::EPICSolMgr<double, MV, OP>>;
TYPED_TEST_SUITE(Manager, Managers);

TYPED_TEST(Manager, RefusesAProblemThatIsNullNotSetOrNotHermitian) {
  EXPECT_THROW(TypeParam(Teuchos::null, this->list), std::invalid_argument);
  this->problem->setHermitian(false);
  ASSERT_TRUE(this->problem->setProblem());
  EXPECT_THROW(TypeParam(this->problem, this->list), std::invalid_argument);
  this->problem->setHermitian(true);
  EXPECT_THROW(TypeParam(this->problem, this->list), std::invalid_argument);
}

TYPED_TEST(Manager, RefusesAProblemWithNoInitialVector) {
  struct WithoutStart : Problem {
    using Problem::Problem;
    RCP<const MV> getInitVec() const override { return Teuchos::null; }
  };
  const auto problem = rcp(new WithoutStart(this->problem->getA(), rcp(new MV(63, 1))));
  problem->setNEV(1);
  problem->setHermitian(true);
  ASSERT_TRUE(problem->setProblem());
  EXPECT_THROW(TypeParam(problem, this->list), std::invalid_argument);
}

TYPED_TEST(Manager, TakesTheOperatorAndNeverA) {
  this->problem->setOperator(serialOperator<double>(laplacian(grid)));
  this->problem->setA(rcp(new OP{[](const auto& /*x*/, auto& /*y*/) { FAIL() << "A was applied"; }}));
  this->problem->setProblem();
  TypeParam manager(this->problem, this->list);
  this->expectSolvedBy(manager);
}

TYPED_TEST(Manager, OutlivesItsList) {
  auto list = std::make_unique<Teuchos::ParameterList>(this->list);
  TypeParam manager(this->problem, *list);
  list.reset();
  EXPECT_EQ(manager.getNumIters(), 0);
  this->expectSolvedBy(manager);
}

TYPED_TEST(Manager, GivesBackTheStatusTestsThatWereSet) {
  TypeParam manager(this->problem, this->list);
  EXPECT_TRUE(manager.getGlobalStatusTest().is_null());
  EXPECT_TRUE(manager.getLockingStatusTest().is_null());
  EXPECT_TRUE(manager.getDebugStatusTest().is_null());
  const auto global = rcp(new ResidualTest(1e-8));
  const auto locking = rcp(new ResidualTest(1e-9, 1));
  const auto debug = rcp(new IterationTest(1000));
  manager.setGlobalStatusTest(global);
  manager.setLockingStatusTest(locking);
  manager.setDebugStatusTest(debug);
  EXPECT_EQ(manager.getGlobalStatusTest().get(), global.get());
  EXPECT_EQ(manager.getLockingStatusTest().get(), locking.get());
  EXPECT_EQ(manager.getDebugStatusTest().get(), debug.get());
  this->expectSolvedBy(manager);
  EXPECT_EQ(global->getStatus(), Anasazi::Passed);
}

template <class Solver>
class Eigensolver : public ClassesTest {
 protected:
  RCP<Solver> make(const RCP<Anasazi::StatusTest<double, MV, OP>>& test, const char* which = "SR") {
    Teuchos::ParameterList settings;
    settings.set("Block Size", 3);
    return rcp(new Solver(problem, rcp(new Anasazi::BasicSort<double>(which)),
                          rcp(new Anasazi::BasicOutputManager<double>), test,
                          rcp(new Anasazi::SVQBOrthoManager<double, MV, OP>), settings));
  }

  RCP<ResidualTest> converged = rcp(new ResidualTest(1e-8));
  Dense exactVectors = eigenpairs(toDense(laplacian(grid))).vectors;
};
using Eigensolvers = testing::Types<Anasazi::LOBPCG<double, MV, OP>, Anasazi::EPIC<double, MV, OP>>;
TYPED_TEST_SUITE(Eigensolver, Eigensolvers);

TYPED_TEST(Eigensolver, IteratesUntilItsTestPassesAndCanGoOn) {
  const auto solver = this->make(rcp(new IterationTest(4)));
  EXPECT_FALSE(solver->isInitialized());
  solver->iterate();
  EXPECT_TRUE(solver->isInitialized());
  EXPECT_EQ(solver->getNumIters(), 4);
  solver->resetNumIters();
  EXPECT_EQ(solver->getNumIters(), 0);
  solver->setStatusTest(this->converged);
  EXPECT_EQ(solver->getStatusTest().get(), this->converged.get());
  solver->iterate();
  this->expectValuesFrom(0, solver->getRitzValues());
}

TYPED_TEST(Eigensolver, TakesItsTargetFromTheSortManager) {
  const auto solver = this->make(this->converged, "LR");
  solver->iterate();
  EXPECT_NEAR(solver->getRitzValues().at(0).realpart, laplacianEigenvalues(grid).back(), 1e-10);
}

TYPED_TEST(Eigensolver, KeepsClearOfEveryBlockOfAuxiliaryVectors) {
  const auto solver = this->make(this->converged);
  solver->initialize();
  solver->setAuxVecs(Teuchos::tuple<RCP<const MV>>(rcp(new MV(this->exactVectors.columns(0, 1))),
                                                   rcp(new MV(this->exactVectors.columns(1, 2)))));
  EXPECT_FALSE(solver->isInitialized());
  EXPECT_EQ(solver->getAuxVecs().size(), 2);
  solver->iterate();
  this->expectValuesFrom(3, solver->getRitzValues());
}

TYPED_TEST(Eigensolver, BlockSizeCanBeChanged) {
  const auto solver = this->make(this->converged);
  EXPECT_THROW(solver->setBlockSize(0), std::invalid_argument);
  solver->setBlockSize(5);
  EXPECT_EQ(solver->getBlockSize(), 5);
  solver->iterate();
  EXPECT_EQ(solver->getRitzVectors()->cols(), 5);
  this->expectValuesFrom(0, solver->getRitzValues());
}

TYPED_TEST(Eigensolver, StartsFromAState) {
  const auto solver = this->make(this->converged);
  Anasazi::LOBPCGState<double, MV> state;
  state.X = rcp(new MV(this->exactVectors.columns(0, 3)));
  solver->initialize(state);
  solver->iterate();
  EXPECT_EQ(solver->getNumIters(), 0);
  this->expectValuesFrom(0, solver->getRitzValues());
}

TYPED_TEST(Eigensolver, RefusesANullTest) {
  EXPECT_THROW(this->make(Teuchos::null), std::invalid_argument);
  EXPECT_THROW(this->make(this->converged)->setStatusTest(Teuchos::null), std::invalid_argument);
}

using Factory = ClassesTest;

/// As mfmg: its own types, the smallest magnitudes, one start column, and the solver's name from a file.
TEST_F(Factory, MakesEitherSolverByNameInAnyLetterCase) {
  list.set("Which", "SM");
  for (const std::string name : {"EPIC", "epic", "LOBPCG", "lobpcg"}) {
    const auto manager = Anasazi::EPICFactory::create(name, problem, list);
    using Ours = Anasazi::EPICSolMgr<double, MV, OP>;
    EXPECT_EQ(dynamic_cast<Ours*>(manager.get()) != nullptr, name == "EPIC" || name == "epic");
    expectSolvedBy(*manager);
  }
}

TEST_F(Factory, ForwardsOtherNamesAndRefusesUnknownOnes) {
  const RCP<Anasazi::Eigenproblem<double, MV, OP>> general = problem;
  list.set("Num Blocks", 8).set("Maximum Restarts", 100);
  const auto manager = Anasazi::EPICFactory::create("Block Davidson", general, list);
  using Davidson = Anasazi::BlockDavidsonSolMgr<double, MV, OP>;
  EXPECT_NE(dynamic_cast<Davidson*>(manager.get()), nullptr);
  expectSolvedBy(*manager);
  EXPECT_THROW(Anasazi::EPICFactory::create("EPOCH", general, list), std::invalid_argument);
}

}  // namespace
}  // namespace epic::test
