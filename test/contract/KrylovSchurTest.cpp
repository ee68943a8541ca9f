// What a program written for BlockKrylovSchurSolMgr relies on. Each typed test runs over both managers.
#include <gtest/gtest.h>

#include <AnasaziEPICFactory.hpp>
#include <AnasaziEPICKrylovSchurSolMgr.hpp>

#include "Reference.hpp"
#include "TpetraProgram.hpp"

namespace epic::test {
namespace {

using Options = Teuchos::ParameterList;
using EpicKrylovSchur = Anasazi::EPICKrylovSchurSolMgr<double, MV, OP>;

Options usualOptions() {
  return Options().set("Num Blocks", 30).set("Maximum Restarts", 300).set("Convergence Tolerance", 1e-9);
}

/// K⁻¹M as an operator, for a dense K.
Action shiftAndInvert(const Sparse& k, const Sparse& m) {
  Eigenpairs pairs = eigenpairs(toDense(k));
  for (double& value : pairs.values) value = 1 / value;
  const Dense inverse = pairs.vectors * Dense::diagonal(pairs.values) * pairs.vectors.adjoint();
  return [inverse, m](const Dense& x) { return inverse * (m * x); };
}

std::vector<double> reciprocals(std::vector<double> values) {
  for (double& value : values) value = 1 / value;
  return values;
}

class NearestTo : public Anasazi::SortManager<double> {
 public:
  explicit NearestTo(double target) : target_(target) {}

  void sort(std::vector<double>& values, Teuchos::RCP<std::vector<int>> order, int count) const override {
    const auto end = count < 0 ? values.end() : values.begin() + count;
    for (auto at = values.begin(); at != end; ++at) *at -= target_;
    Anasazi::BasicSort<double>("SM").sort(values, order, count);
    for (auto at = values.begin(); at != end; ++at) *at += target_;
  }

  void sort(std::vector<double>& real, std::vector<double>& /*imaginary*/,
            Teuchos::RCP<std::vector<int>> order, int count) const override {
    sort(real, order, count);
  }

 private:
  double target_;
};

template <class Manager>
class KrylovSchur : public testing::Test {};

using Managers = testing::Types<Anasazi::BlockKrylovSchurSolMgr<double, MV, OP>, EpicKrylovSchur>;
TYPED_TEST_SUITE(KrylovSchur, Managers, );

TYPED_TEST(KrylovSchur, FindsTheLargestMagnitudesByDefault) {
  const Sparse a = laplacian({150}) + -2.01 * identity(150);
  for (const auto storage : {TpetraProgram::Assembled, TpetraProgram::MatrixFree}) {
    const Answer answer = TpetraProgram(a, {}, 4, storage).solveWith<TypeParam>(usualOptions());
    EXPECT_TRUE(haveValues(answer, sortedBy("LM", eigenpairs(toDense(a)).values), 4));
  }
}

TYPED_TEST(KrylovSchur, DefaultsAreWrittenBackAndConverge) {
  std::vector<double> values(100);
  for (int i = 0; i < 100; ++i) values[i] = std::pow(0.5, i);
  const TpetraProgram program(diagonal(values), {}, 4, TpetraProgram::MatrixFree);
  Options list;
  TypeParam manager(program.problem, list);
  EXPECT_EQ(list.get<std::string>("Which"), "LM");
  EXPECT_EQ(list.get<int>("Block Size"), 1);
  EXPECT_EQ(list.get<int>("Num Blocks"), 12);
  EXPECT_EQ(list.get<int>("Maximum Restarts"), 20);
  EXPECT_TRUE(haveValues(program.solve(manager), values, 4));
  ASSERT_GE(manager.getRitzValues().size(), 4U);
  EXPECT_NEAR(manager.getRitzValues()[3].realpart, values[3], 1e-12);
}

TYPED_TEST(KrylovSchur, MassIsOnlyTheInnerProduct) {
  const Sparse m = 2 * identity(100);
  for (const auto storage : {TpetraProgram::Assembled, TpetraProgram::MatrixFree}) {
    const Answer answer = TpetraProgram(laplacian({100}), m, 3, storage)
                              .solveWith<TypeParam>(usualOptions().set("Which", "SR"));
    ASSERT_TRUE(haveValues(answer, laplacianEigenvalues({100}), 3));
    EXPECT_LT((congruent(toDense(m), answer.vectors) - Dense::identity(3)).maxNorm(), 1e-10);
  }
}

TYPED_TEST(KrylovSchur, SolvesAShiftAndInvertOperator) {
  const Sparse k = laplacian({120});
  const Sparse m = tridiagonal(120, 1, 4, 1) + diagonal(laplacianEigenvalues({120}));
  const std::vector<double> values = referenceEigenpairs(toDense(k), toDense(m)).values;
  for (const int nev : {1, 5}) {
    const TpetraProgram program(k, m, nev);
    program.problem->setOperator(program.backend.matrixFree(shiftAndInvert(k, m)));
    program.problem->setProblem();
    const Answer answer = program.solveWith<TypeParam>(usualOptions());
    ASSERT_TRUE(haveValues(answer, reciprocals(values), nev));
    const Dense shown = Dense::diagonal({values.begin(), values.begin() + nev});
    EXPECT_LT((k * answer.vectors - m * answer.vectors * shown).maxNorm(), 1e-8);
  }
}

TYPED_TEST(KrylovSchur, HonoursASortManager) {
  const std::vector<double> values = laplacianEigenvalues({40});
  const auto valuesBy = [](const Teuchos::RCP<Anasazi::SortManager<double>>& sorter) {
    return TpetraProgram(laplacian({40}), {}, 2)
        .solveWith<TypeParam>(usualOptions().set("Sort Manager", sorter));
  };
  EXPECT_TRUE(haveValues(valuesBy(Teuchos::rcp(new Anasazi::BasicSort<double>("SM"))), values, 2));
  const double target = 0.6 * values[3] + 0.4 * values[4];
  EXPECT_TRUE(haveValues(valuesBy(Teuchos::rcp(new NearestTo(target))), {values[3], values[4]}));
}

TYPED_TEST(KrylovSchur, SolvesAProblemThatIsNotHermitian) {
  Sparse a = tridiagonal(50, 0, 0, 0.1);
  for (int i = 0; i < 50; ++i) a.entries.push_back({i, i, i + 1.0});
  const TpetraProgram program(a, {}, 2);
  program.problem->setHermitian(false);
  program.problem->setProblem();
  EXPECT_TRUE(haveValues(program.solveWith<TypeParam>(usualOptions()), {50, 49}));
}

TYPED_TEST(KrylovSchur, StopsAtItsLimitOnRestarts) {
  const Options list = usualOptions().set("Num Blocks", 10).set("Maximum Restarts", 2).set("Verbosity", 0);
  const Answer answer =
      TpetraProgram(laplacian({500}), {}, 4, TpetraProgram::MatrixFree).solveWith<TypeParam>(list);
  EXPECT_FALSE(answer.converged);
  EXPECT_EQ(answer.iterations, 10 + 2 * 6);
}

TEST(EpicKrylovSchur, FindsEveryCopyOfAMultipleValue) {
  const Sparse k = laplacian({6, 6, 6});
  const TpetraProgram program(k, {}, 17);
  program.problem->setOperator(program.backend.matrixFree(shiftAndInvert(k, identity(k.order))));
  program.problem->setProblem();
  EXPECT_TRUE(haveValues(program.solveWith<EpicKrylovSchur>(usualOptions()),
                         reciprocals(laplacianEigenvalues({6, 6, 6})), 17));
}

TEST(EpicKrylovSchur, MatrixGetsThePreconditionerAndTheFactoryKnowsTheName) {
  const TpetraProgram program(laplacian({3000}), {}, 3);
  Options list = usualOptions().set("Which", "SM").set("Maximum Restarts", 1);
  const auto manager = Anasazi::EPICFactory::create("Epic Krylov Schur", program.problem, list);
  EXPECT_TRUE(haveValues(program.solve(*manager), laplacianEigenvalues({3000}), 3));
  EXPECT_NE(dynamic_cast<EpicKrylovSchur&>(*manager).getReport().preconditioner, "None");
}

}  // namespace
}  // namespace epic::test
