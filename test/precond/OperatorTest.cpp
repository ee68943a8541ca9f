#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "Distributed.hpp"
#include "Graphs.hpp"
#include "precond/EPIC_AutomaticPreconditioner.hpp"

namespace epic::test {
namespace {

using testing::HasSubstr;

const std::vector<std::string> kindNames{"Multigrid", "MueLu", "Belos", "Ifpack2", "Cholesky", "Amesos2"};

class AutomaticOperator : public testing::Test {
 protected:
  auto make(const OperatorPointer& a, const OperatorPointer& m = Teuchos::null,
            const std::string& which = "SR") {
    return detail::makeAutomaticPreconditioner<double>(
        a, m, detail::parsePreconditionerSettings(list, warnings), {which, 4}, warnings);
  }

  std::string complaintAbout(const OperatorPointer& a) {
    try {
      make(a);
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "no complaint";
  }

  /// The steps of preconditioned steepest descent that cut the energy of a random error by 10⁶.
  static int stepsToSolve(const Tpetra::Operator<double>& a, const Tpetra::Operator<double>& t) {
    Tpetra::Vector<double> error(a.getDomainMap());
    Tpetra::Vector<double> residual(a.getDomainMap());
    Tpetra::Vector<double> direction(a.getDomainMap());
    Tpetra::Vector<double> product(a.getDomainMap());
    error.randomize(0, 1);
    a.apply(error, residual);
    const double goal = 1e-6 * error.dot(residual);
    int steps = 0;
    for (; !(error.dot(residual) <= goal) && steps < 200; ++steps) {
      t.apply(residual, direction);
      a.apply(direction, product);
      error.update(-direction.dot(residual) / direction.dot(product), direction, 1);
      a.apply(error, residual);
    }
    return steps;
  }

  Teuchos::ParameterList list;
  std::vector<std::string> warnings;
};

TEST_F(AutomaticOperator, EveryKindWorksOnEveryLayout) {
  const Sparse matrix = withUnknownsPerNode(laplacian({10, 9, 8}), 3);
  for (const Layout layout :
       {Layout::Even, Layout::FirstRankEmpty, Layout::HugeAndReversed, Layout::NodesSplit}) {
    const auto a = distributed(matrix, layout);
    for (const std::string& kind : kindNames) {
      SCOPED_TRACE(kind + " on layout " + std::to_string(static_cast<int>(layout)));
      list.set("Type", kind);
      const auto t = make(a);
      ASSERT_TRUE(t) << warnings.back();
      EXPECT_THAT(t->summary().name, HasSubstr(kind));
      EXPECT_LE(stepsToSolve(*a, *t), kind == "Cholesky" || kind == "Amesos2" ? 1 : 25);
    }
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(AutomaticOperator, TakesAnyWidthsAndViewsAndHonoursAlphaAndBeta) {
  const auto a = distributed(laplacian({13, 13, 13}));
  for (const std::string& kind : kindNames) {
    for (const bool blockCycle : {true, false}) {
      if (!blockCycle && kind != "Multigrid") continue;
      list.set("Type", kind).set("Block Cycle", blockCycle);
      const auto t = make(a);
      Block x(a->getRowMap(), 9);
      Block expected(a->getRowMap(), 9);
      x.randomize();
      for (int j = 0; j < 9; ++j) t->apply(*x.getVector(j), *expected.getVectorNonConst(j));
      for (const std::vector<std::size_t>& columns :
           {std::vector<std::size_t>{0, 1, 2, 3}, {0, 1, 2, 3, 4, 5, 6, 7, 8}, {7, 2}}) {
        Block y(expected, Teuchos::Copy);
        const auto part = y.subViewNonConst(Teuchos::arrayViewFromVector(columns));
        t->apply(*x.subView(Teuchos::arrayViewFromVector(columns)), *part, Teuchos::NO_TRANS, 2, -2);
        for (const std::size_t j : columns)
          EXPECT_LT(y.getVector(j)->norm2(), 1e-4 * expected.getVector(j)->norm2()) << kind;
      }
    }
  }
}

TEST_F(AutomaticOperator, InvertsTheShiftedPencilWhateverThePatternOfM) {
  const Sparse a = laplacian({6, 7});
  const Sparse m = tridiagonal(42, 1, 4, 1);
  list.set("Type", "Cholesky").set("Shift", -0.5);
  for (const Layout layout : {Layout::Even, Layout::HugeAndReversed}) {
    EXPECT_EQ(stepsToSolve(*distributed(a + 0.5 * m, layout),
                           *make(distributed(a, layout), distributed(m, layout))),
              1);
  }
}

TEST_F(AutomaticOperator, CycleIsBlindToUnitsAndToTheScalingOfRows) {
  const Sparse matrix = laplacian({60, 60});
  Sparse scaled = matrix;
  const auto unit = [](int row) { return std::pow(10.0, row * 7 % 5); };
  for (Sparse::Entry& entry : scaled.entries) entry.value *= unit(entry.row) * unit(entry.col);
  list.set("Type", "Multigrid");
  for (const Sparse& variant : {matrix, 1e-30 * matrix, 1e30 * matrix, scaled}) {
    const auto a = distributed(variant);
    EXPECT_LE(stepsToSolve(*a, *make(a)), 8);
  }
}

TEST_F(AutomaticOperator, CycleWorksOnADeepHierarchy) {
  list.set("Type", "Multigrid").sublist("MueLu").set("coarse: max size", 20);
  const auto a = distributed(laplacian({120, 120}));
  for (const bool blockCycle : {true, false}) {
    list.set("Block Cycle", blockCycle);
    EXPECT_LE(stepsToSolve(*a, *make(a)), 10);
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(AutomaticOperator, CycleCopesWithRowsThatHaveNoNeighbours) {
  list.set("Type", "Multigrid").set("Shift", 0.0);
  for (const Sparse& matrix :
       {identity(1), identity(3000), blockDiagonal({identity(2000), laplacian({40, 40})}),
        blockDiagonal(std::vector(1500, laplacian({2})))}) {
    const auto a = distributed(matrix);
    const auto t = make(a);
    ASSERT_TRUE(t) << warnings.back();
    EXPECT_LE(stepsToSolve(*a, *t), 8);
  }
}

TEST_F(AutomaticOperator, GoesWithoutAndSaysWhy) {
  const auto a = distributed(laplacian({30}));
  EXPECT_FALSE(make(Teuchos::rcp(new Hidden(a))));
  list.set("Memory Budget", 0.0);
  EXPECT_FALSE(make(distributed(laplacian({30}) + -1 * identity(30)), Teuchos::null, "SM"));
  EXPECT_FALSE(make(distributed(diagonal({1, 2, std::nan("")}))));
  EXPECT_THAT(warnings,
              testing::ElementsAre(HasSubstr("CrsMatrix"), HasSubstr("indefinite"), HasSubstr("not finite")));

  list.set("Type", "None");
  EXPECT_FALSE(make(a));
  EXPECT_EQ(warnings.size(), 3);
}

TEST_F(AutomaticOperator, NamesTheSettingThatIsWrong) {
  const auto a = distributed(laplacian({30}));
  const auto sevenRows = Teuchos::rcp(new Block(distributed(identity(7))->getRowMap(), 1));
  const auto complaintFor = [&](const std::string& sublist, const std::string& key, const auto& value) {
    list = Teuchos::ParameterList();
    (sublist.empty() ? list : list.sublist(sublist)).set(key, value);
    return complaintAbout(a);
  };
  EXPECT_THAT(complaintFor("MueLu", "max levles", 3), HasSubstr("max levles"));
  EXPECT_THAT(complaintFor("MueLu", "number of equations", 4), HasSubstr("number of equations"));
  EXPECT_THAT(complaintFor("Amesos2", "Solver", std::string("Gauss")), HasSubstr("Gauss"));
  EXPECT_THAT(complaintFor("Ifpack2", "Preconditioner", std::string("Gauss")), HasSubstr("Gauss"));
  EXPECT_THAT(complaintFor("Belos", "Maximum Iterations", 2.5), HasSubstr("Maximum Iterations"));
  EXPECT_THAT(complaintFor("", "Coordinates", sevenRows), HasSubstr("Coordinates"));
  EXPECT_THAT(complaintFor("", "Near Null Space", sevenRows), HasSubstr("7 rows"));
  EXPECT_THAT(complaintFor("", "Near Null Space", 3), HasSubstr("Tpetra::MultiVector"));
}

}  // namespace
}  // namespace epic::test
