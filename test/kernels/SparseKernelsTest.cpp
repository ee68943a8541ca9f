#include "KernelTesting.hpp"
#include "kernels/sparse/EPIC_BlockProduct.hpp"
#include "kernels/sparse/EPIC_PackedProduct.hpp"

namespace epic::detail {
namespace {

template <class Scalar>
class BlockProductTest : public testing::Test {
 protected:
  static void expectProduct(const ExactMatrix& a, int width, int spread = 1) {
    const ExactMatrix x = randomMatrix<Scalar>(a.cols(), width, 5);
    ExactMatrix spreadOut(a.cols() * spread, width);
    for (int i = 0; i < a.cols(); ++i) spreadOut.setBlock(i * spread, 0, x.block(i, 0, 1, width));
    const auto source = blockOf<Scalar>(spreadOut);
    for (const KernelVariant variant : supportedVariants()) {
      const SlicedMatrix<Scalar> matrix(CompressedRows<Scalar>(a, spread).rows, {}, {}, variant);
      const auto target = blockOf<Scalar>(randomMatrix<Scalar>(a.rows(), width, 6));
      multiplyBlock(matrix, source.all(), target.all(), variant);
      ColumnRange<Scalar> padded = target.all();
      padded.rows = paddedRows(a.rows());
      EXPECT_TRUE(areClose<Scalar>(matrixOf(padded), product(a, x).resized(padded.rows, width), a.cols()))
          << toString(variant);
    }
  }

  static void expectPackedProduct(const ExactMatrix& a, const RowOrder& order) {
    const CompressedRows<Scalar> compressed(a);
    const SlicedMatrix<Scalar> matrix(compressed.rows, {nullptr, &order}, {nullptr, &order});
    PackedProduct<Scalar> packed(matrix, order, compressed.rows.vectorLength);
    for (const int width : {7, 1, 2, 3, 12}) {
      const ExactMatrix x = randomMatrix<Scalar>(a.cols(), width, 5);
      const ExactMatrix expected = product(a, x).resized(paddedRows(a.rows()), width);
      for (const KernelVariant variant : supportedVariants()) {
        if (variant == KernelVariant::Gpu) continue;
        const auto target = blockOf<Scalar>(randomMatrix<Scalar>(a.rows(), width, 6));
        packed.multiply(matrix, blockOf<Scalar>(x).all(), target.all(), variant);
        ColumnRange<Scalar> padded = target.all();
        padded.rows = expected.rows();
        EXPECT_TRUE(areClose<Scalar>(matrixOf(padded), expected, a.cols()))
            << toString(variant) << ' ' << width;
      }
    }
  }

  /// Between them they have every layout.
  static std::vector<ExactMatrix> matrices(int order) {
    return {mixedSparseMatrix<Scalar>(order, order),
            withFewValues<Scalar>(mixedSparseMatrix<Scalar>(order, order)),
            nodalMatrix<Scalar>(order, Coupling::Full), nodalMatrix<Scalar>(order, Coupling::LikeDirections)};
  }
};
TYPED_TEST_SUITE(BlockProductTest, KernelScalars, );

TYPED_TEST(BlockProductTest, MultipliesBandedAndScatteredRows) {
  for (const int width : {1, 3, 9}) this->expectProduct(mixedSparseMatrix<TypeParam>(450, 430), width);
}

TYPED_TEST(BlockProductTest, ReachesColumnsFartherApartThanShortOffsets) {
  for (const ExactMatrix& a : this->matrices(130)) this->expectProduct(a, 2, 701);
}

TYPED_TEST(BlockProductTest, MultipliesNodesAndFewValues) {
  for (const ExactMatrix& a : this->matrices(330)) this->expectProduct(a, 5);
}

TYPED_TEST(BlockProductTest, MultipliesPackedColumnsInAnyOrderOfRows) {
  for (const ExactMatrix& a : this->matrices(330)) {
    this->expectPackedProduct(a, {});
    this->expectPackedProduct(a, shuffledOrder(330));
  }
  this->expectPackedProduct(ExactMatrix(0, 0), {});
}

TYPED_TEST(BlockProductTest, TakesRowsWhoseColumnsAreUnsortedOrRepeated) {
  const ExactMatrix a = nodalMatrix<TypeParam>(330, Coupling::Full);
  CompressedRows<TypeParam> compressed(a);
  ExactMatrix meant(330, 330);
  for (int row = 0; row < 330; ++row) {
    const std::size_t start = compressed.rows.starts[row];
    const std::size_t end = compressed.rows.starts[row + 1];
    if (row % 5 == 0 && end > start + 3) std::swap(compressed.columns[start], compressed.columns[start + 3]);
    if (row % 7 == 0 && end > start + 1) compressed.columns[end - 1] = compressed.columns[end - 2];
    for (std::size_t k = start; k < end; ++k)
      meant(row, compressed.columns[k]) += widened(compressed.values[k]);
  }
  const ExactMatrix x = randomMatrix<TypeParam>(330, 2, 5);
  const auto target = blockOf<TypeParam>(x);
  multiplyBlock(SlicedMatrix<TypeParam>(compressed.rows), blockOf<TypeParam>(x).all(), target.all());
  EXPECT_TRUE(areClose<TypeParam>(matrixOf(target.all()), product(meant, x), 330));
}

TYPED_TEST(BlockProductTest, TakesTinyEmptyAndZeroMatrices) {
  this->expectProduct(randomMatrix<TypeParam>(1, 1, 1), 2);
  this->expectProduct(ExactMatrix(0, 0), 2);
  this->expectProduct(ExactMatrix(70, 70), 2);
}

TYPED_TEST(BlockProductTest, SharesItsRowsAmongThreads) {
  const HostThreads threads(3);
  this->expectProduct(mixedSparseMatrix<TypeParam>(3 * leastRowsPerThread + 5, 200), 5);
}

TEST(SlicedMatrix, GivesAHubToManyThreadsOfAGpu) {
  constexpr int order = 900;
  ExactMatrix star = ExactMatrix::identity(order);
  for (int i = 0; i < order; ++i) star(70, i) = star(i, 70) = 1;
  const SlicedMatrix<double> matrix(CompressedRows<double>(star).rows, {}, {}, KernelVariant::Gpu);
  EXPECT_EQ(matrix.view().longRows.pieceCount, 30);
}

TEST(SlicedMatrix, StoresADiagonalMatrixWithoutIndicesAndEqualRunsOnce) {
  constexpr int order = 10 * tileRows;
  ExactMatrix diagonal = ExactMatrix::identity(order);
  const std::size_t overhead = 10 * (sizeof(SlicedTile) + sizeof(TileDiagonal));
  EXPECT_EQ(SlicedMatrix<double>(CompressedRows<double>(diagonal).rows).work().bytes,
            overhead + sizeof(double) * tileRows);
  for (int i = 0; i < order; ++i) diagonal(i, i) = i + 1;
  EXPECT_EQ(SlicedMatrix<double>(CompressedRows<double>(diagonal).rows).work().bytes,
            overhead + order * sizeof(double));
}

/// The memory of its copy for each entry, in double.
double bytesPerEntry(const ExactMatrix& a) {
  const CompressedRows<double> compressed(a);
  const SlicedMatrix<double> matrix(compressed.rows, {}, {}, KernelVariant::Baseline);
  return static_cast<double>(matrix.work().bytes) / static_cast<double>(compressed.rows.starts.back());
}

TEST(SlicedMatrix, SharesOffsetsAndValuesAmongTheRowsOfANode) {
  EXPECT_LT(bytesPerEntry(nodalMatrix<double>(640, Coupling::Full)), 9.6);
  EXPECT_LT(bytesPerEntry(nodalMatrix<double>(320, Coupling::LikeDirections)), 8);
}

TEST(SlicedMatrix, CodesFewValuesAndDoesNotPadOtherRowsToALongOne) {
  ExactMatrix a = randomMatrix<double>(tileRows, 2000, 1);
  for (int j = 0; j < a.cols(); ++j) {
    for (int i = 1; i < tileRows; ++i) a(i, j) *= a(i, j).real() > 0.68 ? 1 : 0;
  }
  EXPECT_LT(bytesPerEntry(a), 11);
  EXPECT_LT(bytesPerEntry(withFewValues<double>(a)), 4.5);
}

TEST(SlicedMatrix, ScalesEntriesBeforeRoundingThemAndFollowsThePlacesOfColumns) {
  ExactMatrix a(1, 2);
  a(0, 0) = 3e200;
  a(0, 1) = 5e100;
  CompressedRows<double> compressed(a);
  compressed.rows.places = {1, 0};
  const std::vector<double> rowFactors{1e-100};
  const std::vector<double> columnFactors{1, 1e-100};
  const SlicedMatrix<float> matrix(compressed.rows, {rowFactors.data()}, {columnFactors.data()});

  const auto identity = blockOf<float>(ExactMatrix::identity(2));
  const TallBlock<float> entries("entries", 1, 0, 2);
  multiplyBlock(matrix, identity.all(), entries.all());
  EXPECT_EQ(matrixOf(entries.all())(0, 0), 5.0);
  EXPECT_EQ(matrixOf(entries.all())(0, 1), 3.0);
}

}  // namespace
}  // namespace epic::detail
