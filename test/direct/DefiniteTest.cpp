#include <gtest/gtest.h>

#include <Teuchos_DefaultSerialComm.hpp>

#include <stdexcept>

#include "Factored.hpp"

namespace epic::test {
namespace {

constexpr FactorRequest inSingle{Purpose::Definite, true};

TEST(Definite, SolvesForEveryShapeOfGraphAndWidth) {
  const std::vector<Sparse> matrices{identity(1),
                                     diagonal({3, 1, 2}),
                                     laplacian({40}),
                                     laplacian({18, 17, 19}),
                                     blockDiagonal({laplacian({90, 70}), identity(200), laplacian({60, 80})}),
                                     withUnknownsPerNode(laplacian({38, 39}), 3),
                                     randomGraph(1500, 4) + identity(1500)};
  for (const Sparse& matrix : matrices) {
    Factored<> exact(matrix);
    Factored<> rough(matrix, inSingle);
    EXPECT_TRUE(rough.outcome.single);
    for (const int columns : {1, 4, 7, 12, 16, 19}) {
      EXPECT_LT(exact.error(columns), 1e-11) << matrix.order;
      EXPECT_LT(rough.error(columns), 1e-3) << matrix.order;
    }
  }
}

TEST(Definite, SolvesInEveryScalar) {
  const Sparse matrix = laplacian({9, 8});
  EXPECT_LT(Factored<float>(matrix).error(), 1e-5);
  EXPECT_LT(Factored<std::complex<float>>(withPhases(matrix)).error(), 1e-5);
  EXPECT_LT(Factored<Complex>(withPhases(matrix)).error(), 1e-13);
}

TEST(Definite, SucceedsExactlyForShiftsBelowTheLeastEigenvalue) {
  const Sparse matrix = laplacian({15, 14, 16});
  const double least = laplacianEigenvalues({15, 14, 16}).front();
  EXPECT_EQ(Factored<>(shifted(matrix, least * (1 - 1e-8))).outcome.status, Status::Done);
  for (const double shift : {least * (1 + 1e-8), 5.0, 7.0}) {
    EXPECT_EQ(Factored<>(shifted(matrix, shift)).outcome.status, Status::NotDefinite);
  }
}

TEST(Definite, RefusesASingularMatrixUntilItsDiagonalIsRaised) {
  FactorRequest request{Purpose::Definite, false, 1e-11};
  Factored<Complex> singular(withPhases(laplacian({15, 14}, Boundary::Free)), request);
  EXPECT_EQ(singular.outcome.status, Status::NotDefinite);

  const std::vector<double> added(singular.rows.rows(), 0.5);
  request.addedDiagonal = added.data();
  singular.outcome = singular.factorization.factor(singular.rows, request);
  singular.matrix = shifted(singular.matrix, -0.5);
  EXPECT_LT(singular.error(), 1e-13);
}

TEST(Definite, RefusesEntriesThatAreNotFinite) {
  for (const double bad :
       {std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::infinity()}) {
    const Sparse matrix = laplacian({6, 6}) + Sparse{36, {{3, 4, bad}, {4, 3, bad}}};
    EXPECT_EQ(Factored<>(matrix).outcome.status, Status::NotDefinite);
  }
}

TEST(Definite, SinglePrecisionIsIndifferentToUnits) {
  const Sparse matrix = laplacian({12, 13});
  const std::vector<double> units = randomUnits(matrix.order, 160);
  EXPECT_LT(Factored<>(inUnits(matrix, units), inSingle).error(3, units), 1e-4);
  for (const double size : {1e-200, 1e200}) {
    EXPECT_LT(Factored<>(matrix, inSingle).error(3, std::vector<double>(matrix.order, size)), 1e-4);
  }
}

TEST(Definite, LeavesSubnormalNumbersToTheProgram) {
  EXPECT_LT(Factored<>(laplacian({5}), inSingle).error(), 1e-5);
  const volatile double least = std::numeric_limits<double>::min();
  EXPECT_GT(least / 4, 0);
}

TEST(Definite, AcceptsAZeroStoredOnOneSideOfTheDiagonal) {
  Sparse matrix = laplacian({20, 20, 20});
  for (int row = 0; row < matrix.order; row += 97)
    matrix.entries.push_back({row, (row * 31) % matrix.order, 0});
  EXPECT_LT(Factored<>(matrix).error(), 1e-12);
}

TEST(Definite, WorksWhereRanksHaveNoRows) {
  EXPECT_LT(Factored<>(laplacian({16, 17, 15}), {}, Layout::AllOnLastRank).error(), 1e-12);
  EXPECT_EQ(Factored<>(Sparse{}).error(), 0);
}

TEST(Definite, WorksOnAPartOfTheRanksAndOnASerialCommunicator) {
  const int colour = world()->getRank() % 2;
  const Sparse matrix = laplacian({16, 17, 15 + colour});
  EXPECT_LT(Factored<>(matrix, {}, Layout::Even, world()->split(colour, 0)).error(), 1e-12);
  EXPECT_LT(Factored<>(matrix, {}, Layout::Even, Teuchos::rcp(new Teuchos::SerialComm<int>)).error(), 1e-12);
}

TEST(Definite, AnotherNumberingIsMisuse) {
  DistributedRows<> rows(laplacian({9}));
  for (long long& column : rows.numbering.globalColumns) ++column;
  EXPECT_THROW(detail::Factorization<double>(rows.numbering).analyse(rows), std::invalid_argument);
}

TEST(Definite, SolvingAfterReleaseIsMisuse) {
  Factored<> factored(identity(4));
  factored.factorization.release();
  EXPECT_THROW(factored.error(), std::logic_error);
}

}  // namespace
}  // namespace epic::test
