#include "kernels/tpetra/EPIC_TpetraAlgebra.hpp"

#include <gmock/gmock.h>

#include "Distributed.hpp"
#include "MessageCounts.hpp"

namespace epic::test {
namespace {

using detail::Columns;
using detail::Operand;

class TpetraAlgebraTest : public testing::TestWithParam<Layout> {
 protected:
  static constexpr int rows = 900;

  void setOperators(const Teuchos::RCP<const OP>& a, const Teuchos::RCP<const OP>& m = Teuchos::null,
                    const Teuchos::RCP<const OP>& t = Teuchos::null) {
    algebra = detail::makeTpetraAlgebra<double>(map, {a, m, t});
  }

  Columns loaded(const MV& vectors) const {
    const Columns block = algebra->allocate(static_cast<int>(vectors.getNumVectors()), "test");
    algebra->load(vectors, 0, block);
    return block;
  }

  MV stored(Columns block) const {
    MV vectors(map, block.count);
    algebra->store(block, vectors);
    return vectors;
  }

  MV image(Operand operand, const MV& x) const {
    const Columns target = loaded(x);
    algebra->apply(operand, loaded(x), target);
    return stored(target);
  }

  MapPtr map = makeMap(GetParam(), rows);
  GridPencil pencil{30};
  std::unique_ptr<detail::VectorAlgebra<double, MV>> algebra;
};

TEST_P(TpetraAlgebraTest, ProductsMatchTpetrasWithOneMessageToEachNeighbour) {
  const auto a = pencil.a(map);
  const auto m = tridiagonal(map, 4, 1);
  setOperators(a, m);
  const MV x = wavyVectors(map, 11);
  const MessageCounts before = messageCounts();
  const MV ax = image(Operand::A, x);
  EXPECT_LT((messageCounts() - before).sends, map->getComm()->getSize());
  EXPECT_LT(relativeError(ax, applied(*a, x)), 1e-14);
  EXPECT_LT(relativeError(image(Operand::M, x), applied(*m, x)), 1e-14);
}

TEST_P(TpetraAlgebraTest, AMatrixWhoseRowsLieElsewhereIsAppliedByTpetra) {
  const auto a = tridiagonal(map, 2, -1);
  const auto even = Teuchos::rcp(new Tpetra::Map<>(rows, map->getIndexBase(), map->getComm()));
  const auto moved = tridiagonal(even, 2, -1);
  const auto elsewhere = Teuchos::rcp(new Crs(even, 3));
  elsewhere->doImport(*moved, Tpetra::Import<>(even, even), Tpetra::INSERT);
  elsewhere->fillComplete(map, map);
  setOperators(elsewhere);
  const MV x = wavyVectors(map, 11);
  EXPECT_LT(relativeError(image(Operand::A, x), applied(*a, x)), 1e-14);
}

TEST_P(TpetraAlgebraTest, AUsersPreconditionerGetsTheWholeBlockWithAdjacentColumns) {
  std::vector<std::size_t> widths;
  const auto twice = [&](const MV& x, MV& y) {
    widths.push_back(x.getNumVectors());
    EXPECT_TRUE(x.getLocalLength() == 0 || x.getStride() == x.getLocalLength());
    y.update(2, x, 1);
  };
  setOperators(pencil.a(map), Teuchos::null, Teuchos::rcp(new FunctionOperator(map, twice)));
  for (const int width : {3, 12}) {
    MV x = wavyVectors(map, width);
    const MV y = image(Operand::T, x);
    x.scale(2);
    EXPECT_EQ(relativeError(y, x), 0);
  }
  EXPECT_THAT(widths, testing::ElementsAre(3, 12));
}

TEST_P(TpetraAlgebraTest, LoadsAndStoresColumnsThatAreNotAdjacent) {
  setOperators(pencil.a(map));
  const MV x = wavyVectors(map, 5);
  MV y(map, 5);
  algebra->store(loaded(*x.subView(Teuchos::tuple<std::size_t>(4, 1))),
                 *y.subViewNonConst(Teuchos::tuple<std::size_t>(0, 3)));
  EXPECT_EQ(relativeError(*y.getVector(0), *x.getVector(4)), 0);
  EXPECT_EQ(relativeError(*y.getVector(3), *x.getVector(1)), 0);
}

TEST_P(TpetraAlgebraTest, NormsSumOverTheRanksAtAnyScale) {
  setOperators(pencil.a(map));
  const MV x = wavyVectors(map, 1);
  const double norm = x.getVector(0)->norm2();
  EXPECT_NEAR(algebra->innerProducts(loaded(x), {loaded(x)})(0, 0), norm * norm, 1e-10);
  for (const double scale : {1e-250, 1.0, 1e250}) {
    MV scaled(x, Teuchos::Copy);
    scaled.scale(scale);
    const auto norms = algebra->formResiduals(loaded(scaled), loaded(scaled), {3});
    EXPECT_NEAR(norms.residual[0] / scale, 2 * norm, 1e-12);
    EXPECT_NEAR(norms.mass[0] / scale, norm, 1e-12);
  }
}

TEST_P(TpetraAlgebraTest, RandomVectorsAreThoseOfOneRank) {
  const auto randomDotWavy = [&](const MapPtr& on) {
    const auto local = detail::makeTpetraAlgebra<double>(on, {tridiagonal(on, 2, -1)});
    const Columns block = local->allocate(2, "test");
    local->randomize(block.head(1), 5);
    local->load(wavyVectors(on, 1), 0, block.part(1, 1));
    return local->innerProducts(block.head(1), {block.part(1, 1)})(0, 0);
  };
  const CommPtr alone = map->getComm()->split(map->getComm()->getRank(), 0);
  EXPECT_NEAR(randomDotWavy(map),
              randomDotWavy(Teuchos::rcp(new Tpetra::Map<>(rows, map->getIndexBase(), alone))), 1e-12);
}

TEST_P(TpetraAlgebraTest, NamesTheEntryThatMakesMIndefiniteOnEveryRank) {
  const auto defectWith = [&](double diagonal, double beside) {
    setOperators(pencil.a(map), makeMatrix(map, map, [=](int i) {
                   if (i == 1 || i == rows - 2)
                     return std::map<int, double>{{i, diagonal}, {rows - 1 - i, beside}};
                   return std::map<int, double>{{i, i % 2}};
                 }));
    return algebra->massDefect();
  };
  EXPECT_EQ(defectWith(1, 1.000001), "");
  EXPECT_THAT(defectWith(1, 1.01), testing::HasSubstr("1.01 that makes a 2 x 2 principal minor negative"));
  EXPECT_THAT(defectWith(-1e-3, 0), testing::HasSubstr("negative diagonal entry -0.001"));
}

INSTANTIATE_TEST_SUITE_P(Layouts, TpetraAlgebraTest, everyLayout(), layoutName);

}  // namespace
}  // namespace epic::test
