#include <gtest/gtest.h>

#include <Teuchos_DefaultSerialComm.hpp>

#include "Factored.hpp"
#include "Reference.hpp"

namespace epic::test {
namespace {

constexpr FactorRequest toCount{Purpose::Count};
constexpr FactorRequest toSolve{Purpose::Indefinite};

class Count : public testing::Test {
 protected:
  void SetUp() override {
    if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "This build has no MUMPS.";
  }

  static std::optional<long long> count(const Sparse& matrix) {
    return Factored<>(matrix, toCount).outcome.negativePivots;
  }
};

TEST(WithoutMumps, CountsAreRefusedWithACause) {
  if (detail::Factorization<double>::canCount()) GTEST_SKIP() << "This build has MUMPS.";
  for (const FactorRequest& request : {toCount, toSolve}) {
    const FactorOutcome outcome = Factored<>(identity(3), request).outcome;
    EXPECT_EQ(outcome.status, Status::Unsupported);
    EXPECT_NE(outcome.cause.find("MUMPS"), std::string::npos);
    EXPECT_FALSE(outcome.negativePivots);
  }
}

TEST_F(Count, MatchesTheClosedFormAcrossTheSpectrum) {
  const std::vector<int> sides{16, 17, 15};
  const std::vector<double> values = laplacianEigenvalues(sides);
  // At 5 many subdomains are exactly singular, and at 6 + 1e-9 the diagonal all but vanishes.
  for (const double shift : {-1.0, 0.31, 2.7, 5.0 + 1e-7, 6.0 + 1e-9, 9.1, 13.0}) {
    Factored<> factored(shifted(laplacian(sides), shift), toSolve);
    EXPECT_EQ(factored.outcome.negativePivots, countBelow(values, shift)) << shift;
    EXPECT_LT(factored.error(5), 1e-4) << shift;
  }
}

TEST_F(Count, MatchesLapackOnRandomHermitianMatrices) {
  std::mt19937 generator(5);
  std::normal_distribution<double> normal;
  for (int order = 1; order <= 60; ++order) {
    Sparse matrix{order, {{0, 0, 1}}};
    for (int k = 0; k < 4 * order; ++k) {
      const int row = k % order;
      const int column = static_cast<int>(generator() % order);
      const Complex value{normal(generator), normal(generator)};
      matrix.entries.insert(matrix.entries.end(), {{row, column, value}, {column, row, std::conj(value)}});
    }
    const std::vector<double> values = referenceEigenpairs(toDense(matrix), toDense(identity(order))).values;
    Factored<Complex> factored(matrix, toSolve);
    EXPECT_EQ(factored.outcome.negativePivots, countBelow(values, 0)) << order;
    EXPECT_LT(factored.error(), 1e-8) << order;
    EXPECT_EQ(Factored<Complex>(inUnits(matrix, randomUnits(order, 80)), toCount).outcome.negativePivots,
              countBelow(values, 0))
        << order;
  }
}

TEST_F(Count, IsIndifferentToUnitsAndPenalties) {
  const Sparse matrix = shifted(laplacian({30, 31}), 1.3);
  const long long expected = countBelow(laplacianEigenvalues({30, 31}), 1.3);
  EXPECT_EQ(count(inUnits(matrix, randomUnits(matrix.order, 80))), expected);

  Sparse penalised = shifted(laplacian({52}, Boundary::Free), 1.3);
  penalised.entries.insert(penalised.entries.end(), {{0, 0, 1e36}, {51, 51, 1e36}});
  EXPECT_EQ(count(penalised), countBelow(laplacianEigenvalues({50}), 1.3));
}

TEST_F(Count, FindsOneNegativeValueForEachMultiplier) {
  for (const double corner : {0.0, -1e-8, -1e-16, -1e-30, -1e-200}) {
    const Sparse matrix = withMultipliers(laplacian({30, 31}), 400, corner);
    const std::vector<double> units = randomUnits(matrix.order, 80);
    Factored<> factored(inUnits(matrix, units), toSolve);
    EXPECT_EQ(factored.outcome.negativePivots, 400) << corner;
    EXPECT_LT(factored.error(3, units), 1e-7) << corner;
    EXPECT_EQ(count(-1 * matrix), 30 * 31) << corner;
  }
}

TEST_F(Count, NeedsNoDiagonal) {
  const Sparse matrix = tridiagonal(200, 1, 0, 1);
  EXPECT_EQ(count(matrix), 100);
  EXPECT_EQ(count(inUnits(matrix, randomUnits(200, 6))), 100);
}

TEST_F(Count, KeepsThePivotBehindAStiffSpring) {
  Sparse matrix = shifted(laplacian({20}), 0.05);
  addEdge(matrix, 9, 10, 1e12);
  EXPECT_EQ(count(matrix), 1);
  EXPECT_EQ(Factored<>(shifted(matrix, -0.05)).outcome.status, Status::Done);
}

TEST_F(Count, IsRefusedWhereAValueIsZeroToRounding) {
  std::vector<Sparse> matrices{diagonal({1, 0, -1}), tridiagonal(201, 1, 0, 1),
                               laplacian({150, 140}, Boundary::Free),
                               shifted(laplacian({30, 31}), laplacianEigenvalues({30, 31})[200]),
                               diagonal({1, std::numeric_limits<double>::quiet_NaN()})};
  for (int side = 3; side < 40; ++side) {
    const Sparse free = laplacian({side, side + 1}, Boundary::Free);
    matrices.push_back(inUnits(free, randomUnits(free.order, 20)));
  }
  for (const Sparse& matrix : matrices) {
    for (const FactorRequest& request : {toCount, toSolve}) {
      const FactorOutcome outcome = Factored<>(matrix, request).outcome;
      EXPECT_EQ(outcome.status, Status::Singular) << matrix.order;
      EXPECT_FALSE(outcome.negativePivots) << matrix.order;
    }
  }
}

TEST_F(Count, IsRightOrRefusedCloseToAValue) {
  const std::vector<int> sides{23, 30};
  const std::vector<double> values = laplacianEigenvalues(sides);
  for (std::size_t k = 0; k < values.size(); k += 53) {
    for (const double distance : {-1e-10, -2e-14, 2e-14, 1e-13, 1e-12, 1e-10}) {
      const double shift = values[k] + distance;
      const std::optional<long long> found = count(shifted(laplacian(sides), shift));
      if (found || std::abs(distance) > 1e-11) {
        EXPECT_EQ(found, countBelow(values, shift)) << k << ' ' << distance;
      }
    }
  }
}

TEST_F(Count, TellsTheSidesOfAMultipleValueApart) {
  const std::vector<int> sides{12, 12, 12};
  const std::vector<double> values = laplacianEigenvalues(sides);
  const double sixfold = values[13];
  EXPECT_EQ(count(shifted(laplacian(sides), sixfold - 1e-11)), 11);
  EXPECT_EQ(count(shifted(laplacian(sides), sixfold + 1e-11)), 17);
}

TEST_F(Count, LeavesAnEarlierFactorUsable) {
  Factored<> factored(laplacian({16, 17, 15}));
  const DistributedRows<> other(shifted(factored.matrix, 2.7));
  EXPECT_EQ(factored.factorization.factor(other, toCount).negativePivots,
            countBelow(laplacianEigenvalues({16, 17, 15}), 2.7));
  EXPECT_LT(factored.error(), 1e-12);
}

TEST_F(Count, ComesOnlyFromDoublePrecision) {
  const FactorRequest single{Purpose::Indefinite, true};
  Factored<> easy(shifted(laplacian({9, 8}), 0.4), single);
  EXPECT_TRUE(easy.outcome.single);
  EXPECT_FALSE(easy.outcome.negativePivots);
  EXPECT_LT(easy.error(), 1e-3);

  Factored<> hard(shifted(laplacian({9, 8}), laplacianEigenvalues({9, 8})[0] + 1e-10), single);
  EXPECT_FALSE(hard.outcome.single);
  EXPECT_EQ(hard.outcome.negativePivots, 1);
}

TEST_F(Count, WorksOnAnyCommunicatorAndLayout) {
  const int multipliers = 5 + world()->getRank() % 2;
  const Sparse matrix = withMultipliers(laplacian({7, 8}), multipliers, 0);
  const CommPointer part = world()->split(multipliers, 0);
  for (const CommPointer& comm : {part, CommPointer(new Teuchos::SerialComm<int>)}) {
    Factored<> factored(matrix, toSolve, Layout::AllOnLastRank, comm);
    EXPECT_EQ(factored.outcome.negativePivots, multipliers);
    EXPECT_LT(factored.error(), 1e-10);
  }
}

}  // namespace
}  // namespace epic::test
