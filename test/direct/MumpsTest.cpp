// Factorization turns to MUMPS for a definite matrix only on more ranks than a test has, so these call it.
#include <gtest/gtest.h>

#include "Factored.hpp"
#include "direct/EPIC_BackEnd.hpp"
#include "direct/EPIC_Mumps.hpp"

namespace epic::test {
namespace {

struct MumpsRun {
  MumpsRun(Sparse whole, const detail::FactorKind& kind, Layout layout = Layout::Even)
      : matrix(std::move(whole)), rows(matrix, layout), ranks(world(), rows.rows()) {
    const std::vector<int> global(rows.numbering.globalColumns.begin(), rows.numbering.globalColumns.end());
    detail::ScaledRows scaled{&rows, rows.value, global.data(), nullptr, {}};
    EXPECT_TRUE(kind.definite ? scaleToUnitDiagonal(ranks, scaled) : equilibrate(ranks, scaled));
    std::vector<int> order(matrix.order);
    std::iota(order.rbegin(), order.rend(), 0);
    made = factorWithMumps(ranks, scaled, order, kind);
    scale = scaled.scale;
  }

  double error(int columns, const std::vector<double>& units = {}) {
    if (!made.factor) return std::numeric_limits<double>::infinity();
    const auto solve = [&](int count, double* block, std::size_t stride) {
      made.factor->solve({count, block, stride, block, stride, scale.data() + rows.first});
    };
    return solveError(matrix, rows, columns, solve, units);
  }

  Sparse matrix;
  DistributedRows<> rows;
  detail::Ranks ranks;
  detail::MadeFactor made;
  std::vector<double> scale;
};

class Mumps : public testing::Test {
 protected:
  void SetUp() override {
    if (!detail::canRunMumps()) GTEST_SKIP() << "This build has no MUMPS.";
  }
};

TEST_F(Mumps, SolvesSilentlyInBothPrecisionsAndAnyLayout) {
  testing::internal::CaptureStdout();
  for (const Sparse& matrix : {identity(1), diagonal({3, 1}), laplacian({20, 21})}) {
    const std::vector<double> units = randomUnits(matrix.order, 160);
    for (const Layout layout : {Layout::Even, Layout::AllOnLastRank}) {
      MumpsRun exact(inUnits(matrix, units), {true, false, 0}, layout);
      MumpsRun rough(inUnits(matrix, units), {true, true, 0}, layout);
      for (const int columns : {3, 1, 16, 4}) {
        EXPECT_LT(exact.error(columns, units), 1e-12);
        EXPECT_LT(rough.error(columns, units), 1e-4);
      }
    }
  }
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
}

TEST_F(Mumps, RefusesNegativeAndSmallPivots) {
  const Sparse free = laplacian({15, 14}, Boundary::Free);
  EXPECT_FALSE(MumpsRun(shifted(free, 1e-6), {true, false, 0}).made.factor);
  EXPECT_FALSE(MumpsRun(shifted(free, -1e-13), {true, false, 1e-9}).made.factor);
  EXPECT_TRUE(MumpsRun(shifted(free, -1e-6), {true, false, 1e-9}).made.factor);
}

TEST_F(Mumps, FindsRoomForManyDelayedPivots) {
  // The order takes all the multipliers first.
  MumpsRun run(withMultipliers(laplacian({40, 40}), 800, 0), {false, false, 0});
  EXPECT_EQ(run.made.negativePivots, 800);
  EXPECT_LT(run.error(2), 1e-10);
}

TEST_F(Mumps, IsChosenForALargeFactorThatOurRanksWouldShareBadly) {
  using detail::BackEnd;
  EXPECT_EQ(detail::chooseBackEnd({1e9, 1e13, 2e4, 1}, 1), BackEnd::Multifrontal);
  EXPECT_EQ(detail::chooseBackEnd({1e9, 1e13, 2e4, 0.4}, 4), BackEnd::Multifrontal);
  EXPECT_EQ(detail::chooseBackEnd({1e9, 1e13, 2e4, 0.4}, 16), BackEnd::Mumps);
  EXPECT_EQ(detail::chooseBackEnd({1e5, 1e7, 200, 1}, 1000), BackEnd::Multifrontal);
}

}  // namespace
}  // namespace epic::test
