#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/subspace/EPIC_RayleighRitz.hpp"

namespace epic::detail {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

Matrix<double> symmetric2x2(double first, double coupling, double second) {
  Matrix<double> matrix(2, 2);
  matrix(0, 0) = first;
  matrix(0, 1) = matrix(1, 0) = coupling;
  matrix(1, 1) = second;
  return matrix;
}

RitzResult<double> extractFrom(const Pencil<double>& pencil, Which which = Which::SR) {
  RitzRequest<double> request{which, 2, 0, {}, {}, {}};
  for (int k = 0; k < pencil.order(); ++k) {
    request.stiffness.push_back(std::abs(pencil.a(k, k)));
    request.mass.push_back(std::abs(pencil.m(k, k)));
  }
  return RayleighRitz<double>::solve(pencil, request);
}

TEST(RayleighRitz, OrdersAnIndefinitePencilByWhich) {
  const Pencil<double> pencil{symmetric2x2(-1, 2, -1), Matrix<double>::identity(2)};
  const auto low = DoubleNear(-3, 1e-14);
  const auto high = DoubleNear(1, 1e-14);
  EXPECT_THAT(extractFrom(pencil, Which::SR).pairs.values, ElementsAre(low, high));
  EXPECT_THAT(extractFrom(pencil, Which::LR).pairs.values, ElementsAre(high, low));
  EXPECT_THAT(extractFrom(pencil, Which::SM).pairs.values, ElementsAre(high, low));
  EXPECT_THAT(extractFrom(pencil, Which::LM).pairs.values, ElementsAre(low, high));
}

TEST(RayleighRitz, CondensesADirectionWithoutMass) {
  const RitzResult<double> result = extractFrom({symmetric2x2(2, -1, 2), symmetric2x2(1, 0, 0)});
  EXPECT_THAT(result.pairs.values, ElementsAre(DoubleNear(1.5, 1e-14)));
  EXPECT_NEAR(result.pairs.vectors(1, 0) / result.pairs.vectors(0, 0), 0.5, 1e-14);
}

TEST(RayleighRitz, KeepsTheSmallValueOfAGradedPencilToItsOwnPrecision) {
  const RitzResult<double> result = extractFrom({symmetric2x2(1, 1e3, 1e14), Matrix<double>::identity(2)});
  EXPECT_NEAR(result.pairs.values.front(), 1 - 1e-8, 1e-15);
  EXPECT_NEAR(result.pairs.vectors(1, 0) / result.pairs.vectors(0, 0), -1e-11, 1e-24);
}

TEST(RayleighRitz, ReportsNearlyParallelColumns) {
  const Matrix<double> gram = symmetric2x2(1, 1 - 1e-10, 1);
  EXPECT_EQ(extractFrom({gram, gram}).outcome, Extraction::Dependent);
}

TEST(RayleighRitz, ReportsAnIndefiniteMass) {
  EXPECT_EQ(extractFrom({Matrix<double>::identity(2), symmetric2x2(1, 3, 1)}).outcome,
            Extraction::Indefinite);
}

}  // namespace
}  // namespace epic::detail
