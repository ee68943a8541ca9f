#include "kernels/cycle/EPIC_BlockCycle.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "Distributed.hpp"
#include "MessageCounts.hpp"
#include "kernels/sparse/EPIC_SparseOperator.hpp"
#include "kernels/tpetra/EPIC_LocalMatrix.hpp"
#include "kernels/tpetra/EPIC_TpetraColumns.hpp"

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
  EXPECT_LT(errorAfter(20, *makeCycle(levels, {2, 2, 10, 1})), 1e-12);
  EXPECT_LT(errorAfter(6, *makeCycle(levels, {1, 1, 2, 1})), 1e-4);
  EXPECT_LT(errorAfter(3, *makeCycle(levels, {CycleSmoother::maxDegree, 3, 30, 1})), 1e-3);
  EXPECT_THROW(makeCycle(levels, {0, 2, 10}), std::invalid_argument);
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

/// A line of points that are numbered at random, and so many that a rank renumbers its share.
class ShuffledLine {
 public:
  ShuffledLine(Layout layout, int points, bool isShuffled)
      : map(makeMap(layout, points)), pointOf_(points), rowOf_(points) {
    std::iota(pointOf_.begin(), pointOf_.end(), 0);
    if (isShuffled) {
      // Within each rank's rows, so that most neighbours stay on the rank.
      for (int first = 0, last = 0; first < points; first = last) {
        const int ranks = map->getComm()->getSize();
        while (last < points && ownerOf(layout, last, points, ranks) == ownerOf(layout, first, points, ranks))
          ++last;
        std::shuffle(pointOf_.begin() + first, pointOf_.begin() + last, std::minstd_rand(first + 1));
      }
    }
    for (int row = 0; row < points; ++row) rowOf_[pointOf_[row]] = row;
  }

  /// From entries by points.
  Teuchos::RCP<Crs> matrix(const ShuffledLine& columns, const RowFunction& entries) const {
    return makeMatrix(map, columns.map, [&](int row) {
      std::map<int, double> result;
      for (const auto& [point, value] : entries(pointOf_[row])) {
        if (0 <= point && point < static_cast<int>(columns.rowOf_.size()))
          result[columns.rowOf_[point]] = value;
      }
      return result;
    });
  }

  /// Its spectrum lies in [2, 18].
  Teuchos::RCP<Crs> band() const {
    return matrix(*this, [](int i) {
      std::map<int, double> entries;
      for (int k = -4; k <= 4; ++k) entries[i + k] = k == 0 ? 10 : -1;
      return entries;
    });
  }

  MV waves(int width) const {
    MV x(map, width);
    for (const Global row : detail::localElements(*map)) {
      for (int j = 0; j < width; ++j) x.replaceGlobalValue(row, j, std::sin(0.3 * (j + 1) * pointOf_[row]));
    }
    return x;
  }

  MapPtr map;

 private:
  std::vector<int> pointOf_;
  std::vector<int> rowOf_;
};

TEST(RenumberedRows, DoNotShowInACycle) {
  const int coarsePoints = 20'000 * Tpetra::getDefaultComm()->getSize();
  const auto energies = [&](bool isShuffled) {
    const ShuffledLine fine(Layout::Even, 2 * coarsePoints, isShuffled);
    const ShuffledLine coarse(Layout::Even, coarsePoints, isShuffled);
    const auto p = fine.matrix(coarse, [](int i) {
      return std::map<int, double>{{i / 2, 0.7}, {i / 2 + 1, 0.2}};
    });
    std::string objection;
    const auto cycle = detail::makeBlockCycle({{fine.band(), p}, {coarse.band(), Teuchos::null}},
                                              Teuchos::null, {}, objection);
    const MV x = fine.waves(3);
    std::vector<double> products(3);
    x.dot(applied(*cycle, x), Teuchos::arrayViewFromVector(products));
    return products;
  };
  // The bounds on the spectra come from other random vectors.
  const std::vector<double> expected = energies(false);
  EXPECT_THAT(energies(true), testing::Pointwise(testing::DoubleNear(2e-3 * expected[2]), expected));
}

TEST(RenumberedRows, DoNotShowInAPolynomialOrAProduct) {
  const ShuffledLine line(Layout::Even, 30'000 * Tpetra::getDefaultComm()->getSize(), true);
  const auto a = line.band();
  const MV x = line.waves(5);
  const auto polynomial = detail::makeBlockPolynomial(*a, std::vector<double>(detail::localRows(*a), 1));
  polynomial->configure(24, 0, 2, 18);
  EXPECT_LT(relativeError(applied(*polynomial, applied(*a, x)), x), 1e-5);

  const detail::LocalMatrix<double> local(*a, detail::Owner::Caller);
  EXPECT_TRUE(detail::findLocalOrder(local.rows).renumbers());
  detail::SparseOperator<double> sparse(local.rows, local.plan);
  const detail::TallBlock<double> block("test", local.rows.rows(), sparse.ghostRows(), 10);
  detail::loadColumns(x, 0, block.part(0, 5));
  sparse.apply(block.part(0, 5), block.part(5, 5));
  MV y(line.map, 5);
  detail::storeColumns(block.part(5, 5), y);
  EXPECT_LT(relativeError(y, applied(*a, x)), 1e-14);
}

/// S A S = scale · (−1, 0, −1), with its spectrum in ±2 scale, for rows of very different sizes.
class BlockPolynomialTest : public testing::TestWithParam<Layout> {
 protected:
  static double size(int row) { return std::ldexp(1.0, row % 5); }

  Teuchos::RCP<Crs> shifted(double scale, double shift) const {
    return makeMatrix(map, map, [=](int i) {
      return std::map<int, double>{{i - 1, -scale * size(i) * size(i - 1)},
                                   {i, -shift * size(i) * size(i)},
                                   {i + 1, -scale * size(i) * size(i + 1)}};
    });
  }

  Teuchos::RCP<detail::BlockPolynomial> make(double scale) const {
    std::vector<double> factors;
    for (const Global row : detail::localElements(*map)) factors.push_back(1 / size(static_cast<int>(row)));
    return detail::makeBlockPolynomial(*shifted(scale, 0), factors);
  }

  MapPtr map = makeMap(GetParam(), 300);
};

TEST_P(BlockPolynomialTest, InvertsTheShiftedMatrixWhateverTheUnits) {
  const MV x = wavyVectors(map, 11);
  for (const double scale : {1.0, 1e-120, 1e120}) {
    const auto polynomial = make(scale);
    const detail::SpectrumEstimate spectrum = polynomial->spectrum(40);
    EXPECT_NEAR(spectrum.lowest / scale, -2, 0.02);
    EXPECT_NEAR(spectrum.highest / scale, 2, 0.02);
    polynomial->configure(64, -2.1 * scale, 0.1 * scale, 4.1 * scale);
    EXPECT_LT(relativeError(applied(*polynomial, applied(*shifted(scale, -2.1 * scale), x)), x), 1e-4);
  }
}

// On [1, 5], 1 − λ p(λ) = T₂((3 − λ) / 2) / T₂(3 / 2) gives p(λ) = (6 − λ) / 7, and for degree 0 p = 1 / 3.
TEST_P(BlockPolynomialTest, HasTheDegreeAskedForAndHonoursAlphaAndBeta) {
  const MV x = wavyVectors(map, 3);
  const auto polynomial =
      detail::makeBlockPolynomial(*tridiagonal(map, 0, -1), std::vector<double>(detail::localSize(*map), 1));
  polynomial->configure(1, -3, 1, 5);
  MV y(x, Teuchos::Copy);
  polynomial->apply(x, y, Teuchos::NO_TRANS, 7, 2);
  EXPECT_LT(relativeError(y, applied(*tridiagonal(map, 5, 1), x)), 1e-6);
  polynomial->configure(0, -3, 1, 5);
  polynomial->apply(x, y, Teuchos::NO_TRANS, 3, 0);
  EXPECT_LT(relativeError(y, x), 1e-6);
  EXPECT_THROW(polynomial->configure(65, 0, 1, 5), std::invalid_argument);
  EXPECT_THROW(polynomial->configure(4, 0, 0, 5), std::invalid_argument);
}

INSTANTIATE_TEST_SUITE_P(Layouts, BlockPolynomialTest,
                         testing::Values(Layout::Even, Layout::Scattered, Layout::FirstRankEmpty),
                         layoutName);
INSTANTIATE_TEST_SUITE_P(Layouts, BlockCycleTest,
                         testing::Values(Layout::Even, Layout::Scattered, Layout::FirstRankEmpty),
                         layoutName);

}  // namespace
}  // namespace epic::test
