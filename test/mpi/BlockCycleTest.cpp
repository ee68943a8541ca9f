#include "kernels/EPIC_BlockCycle.hpp"

#include <gmock/gmock.h>

#include "Distributed.hpp"
#include "MessageCounts.hpp"

namespace epic::test {
namespace {

using detail::CycleLevel;
using detail::CycleSmoother;

/// Geometric multigrid for scale · (−1, 2, −1) on 511 points, down to one. Linear interpolation halves A.
class BlockCycleTest : public testing::TestWithParam<Layout> {
 protected:
  static constexpr int rows = 511;

  std::vector<CycleLevel> makeLevels(double scale = 1) const {
    std::vector<CycleLevel> result;
    MapPtr fine = map;
    for (int order = rows; order > 1; order /= 2, scale /= 2) {
      const MapPtr coarse = makeMap(GetParam(), order / 2);
      const auto p = makeMatrix(fine, coarse, [](int i) {
        return i % 2 == 1 ? std::map<int, double>{{i / 2, 1}}
                          : std::map<int, double>{{i / 2 - 1, 0.5}, {i / 2, 0.5}};
      });
      result.push_back({tridiagonal(fine, 2 * scale, -scale), p});
      fine = coarse;
    }
    // As after rebalancing, the last level lives only on the rank that has its row.
    const MapPtr last = fine->removeEmptyProcesses();
    result.push_back({last.is_null() ? Teuchos::null : tridiagonal(last, 2 * scale, 0), Teuchos::null});
    return result;
  }

  Teuchos::RCP<detail::BlockCycle> makeCycle(const std::vector<CycleLevel>& from,
                                             CycleSmoother smoother = {}) {
    Teuchos::RCP<const OP> solve;
    if (const auto& a = from.back().a; !a.is_null()) {
      const double entry = a->getLocalMatrixHost().values(0);
      solve = tridiagonal(a->getRowMap(), 1 / entry, 0);
    }
    return detail::makeBlockCycle(from, solve, smoother, objection);
  }

  /// Of the error in x after so many steps of x += T (b − Ax).
  double errorAfter(int steps, const OP& cycle) const {
    const MV exact = wavyVectors(map, 3);
    MV x(map, 3);
    for (int step = 0; step < steps; ++step) {
      MV residual = applied(*levels[0].a, exact);
      levels[0].a->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
      cycle.apply(residual, x, Teuchos::NO_TRANS, 1, 1);
    }
    return relativeError(x, exact);
  }

  MapPtr map = makeMap(GetParam(), rows);
  std::vector<CycleLevel> levels = makeLevels();
  std::string objection;
};

TEST_P(BlockCycleTest, SolvesToDoublePrecisionWithEverySmoother) {
  const auto cycle = makeCycle(levels, {2, 2, 10, 1});
  EXPECT_LT(errorAfter(20, *cycle), 1e-12);
  cycle->setSmoother({1, 1, 2, 1});
  EXPECT_LT(errorAfter(6, *cycle), 1e-4);
  cycle->setSmoother({CycleSmoother::maxDegree, 3, 30, 1});
  EXPECT_LT(errorAfter(3, *cycle), 1e-3);
  EXPECT_THROW(cycle->setSmoother({0, 2, 10}), std::invalid_argument);
}

TEST_P(BlockCycleTest, IsSymmetricAndTheSameAtAnyWidthInAnyOrder) {
  const auto cycle = makeCycle(levels);
  const MV x = wavyVectors(map, 11);
  const MV y = applied(*cycle, x);
  const double product = x.getVector(0)->dot(*y.getVector(9));
  EXPECT_NEAR(x.getVector(9)->dot(*y.getVector(0)), product,
              1e-5 * x.getVector(0)->norm2() * y.getVector(9)->norm2());
  for (const int width : {4, 1, 7, 2}) {
    const Teuchos::Range1D columns(3, 2 + width);
    EXPECT_LT(relativeError(applied(*cycle, *x.subView(columns)), *y.subView(columns)), 1e-4) << width;
  }
  const auto apart = Teuchos::tuple<std::size_t>(8, 2);
  EXPECT_LT(relativeError(applied(*cycle, *x.subView(apart)), *y.subView(apart)), 1e-4);
}

TEST_P(BlockCycleTest, TakesMatricesAndColumnsFarOutsideSinglePrecision) {
  const MV expected = applied(*makeCycle(levels), wavyVectors(map, 3));
  for (const double scale : {1e-120, 1e120}) {
    MV x = wavyVectors(map, 3);
    x.scale(Teuchos::tuple(1e-150, 1.0, 1e150));
    MV y = applied(*makeCycle(makeLevels(scale)), x);
    y.scale(Teuchos::tuple(1e150 * scale, scale, 1e-150 * scale));
    EXPECT_LT(relativeError(y, expected), 1e-4);
  }
}

TEST_P(BlockCycleTest, SendsNoMoreMessagesForEightColumnsThanForOne) {
  const auto cycle = makeCycle(levels);
  const auto countsFor = [&](int width) {
    const MV x = wavyVectors(map, width);
    const MessageCounts before = messageCounts();
    applied(*cycle, x);
    return messageCounts() - before;
  };
  EXPECT_EQ(countsFor(8).sends, countsFor(1).sends);
  EXPECT_LE(countsFor(8).allReduces, 1);
}

TEST_P(BlockCycleTest, ASingleLevelIsSolvedOrSmoothed) {
  const MV x = wavyVectors(map, 3);
  const auto a = tridiagonal(map, 4, -1);
  const auto solve = tridiagonal(map, 3, 1);
  const auto solved = detail::makeBlockCycle({{a, Teuchos::null}}, solve, {}, objection);
  EXPECT_LT(relativeError(applied(*solved, x), applied(*solve, x)), 1e-6);
  const auto smoothed = detail::makeBlockCycle({{a, Teuchos::null}}, Teuchos::null, {6, 6, 4}, objection);
  EXPECT_LT(relativeError(applied(*smoothed, applied(*a, x)), x), 1e-4);
}

TEST_P(BlockCycleTest, ObjectsOnEveryRankToWhatItCannotDo) {
  const auto objectionTo = [&](const Teuchos::RCP<const Crs>& a) {
    levels[0].a = a;
    return makeCycle(levels).is_null() ? objection : "none";
  };
  const auto withLastDiagonal = [&](double last) {
    return makeMatrix(map, map, [=](int i) { return std::map<int, double>{{i, i + 1 == rows ? last : 1}}; });
  };
  EXPECT_THAT(objectionTo(tridiagonal(map, 1, -1)), testing::HasSubstr("indefinite"));
  EXPECT_THAT(objectionTo(withLastDiagonal(0)), testing::HasSubstr("not positive"));
  EXPECT_THAT(objectionTo(withLastDiagonal(std::nan(""))), testing::HasSubstr("not finite"));
  EXPECT_THAT(objectionTo(tridiagonal(makeMap(GetParam(), rows + 1), 2, -1)), testing::HasSubstr("maps"));
}

INSTANTIATE_TEST_SUITE_P(Layouts, BlockCycleTest,
                         testing::Values(Layout::Even, Layout::Scattered, Layout::FirstRankEmpty),
                         layoutName);

}  // namespace
}  // namespace epic::test
