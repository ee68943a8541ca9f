#include "KernelTesting.hpp"
#include "kernels/EPIC_BlockProduct.hpp"
#include "kernels/EPIC_RowChunks.hpp"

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
    const SlicedMatrix<Scalar> matrix(CompressedRows<Scalar>(a, spread).rows);
    for (const KernelVariant variant : supportedVariants()) {
      const auto target = blockOf<Scalar>(randomMatrix<Scalar>(a.rows(), width, 6));
      multiplyBlock(matrix, source.all(), target.all(), variant);
      ColumnRange<Scalar> padded = target.all();
      padded.rows = paddedRows(a.rows());
      EXPECT_TRUE(areClose<Scalar>(matrixOf(padded), product(a, x).resized(padded.rows, width), a.cols()))
          << toString(variant);
    }
  }
};
TYPED_TEST_SUITE(BlockProductTest, KernelScalars, );

TYPED_TEST(BlockProductTest, MultipliesBandedAndScatteredRows) {
  for (const int width : {1, 3, 9}) this->expectProduct(mixedSparseMatrix<TypeParam>(450, 430), width);
}

TYPED_TEST(BlockProductTest, ReachesColumnsFartherApartThanShortOffsets) {
  this->expectProduct(mixedSparseMatrix<TypeParam>(130, 100), 2, 701);
}

TYPED_TEST(BlockProductTest, TakesTinyEmptyAndZeroMatrices) {
  this->expectProduct(randomMatrix<TypeParam>(1, 1, 1), 2);
  this->expectProduct(ExactMatrix(0, 0), 2);
  this->expectProduct(ExactMatrix(70, 70), 2);
}

TEST(SlicedMatrix, StoresADiagonalMatrixWithoutIndicesAndEqualRunsOnceForEachThread) {
  constexpr int order = 10 * tileRows;
  ExactMatrix diagonal = ExactMatrix::identity(order);
  const std::size_t overhead = 10 * (sizeof(SlicedTile) + sizeof(TileDiagonal));
  EXPECT_EQ(SlicedMatrix<double>(CompressedRows<double>(diagonal).rows).bytes(),
            overhead + sizeof(double) * tileRows * std::min(chunkCount(), 10));
  for (int i = 0; i < order; ++i) diagonal(i, i) = i + 1;
  EXPECT_EQ(SlicedMatrix<double>(CompressedRows<double>(diagonal).rows).bytes(),
            overhead + order * sizeof(double));
}

TEST(SlicedMatrix, ScalesEntriesBeforeRoundingThemAndFollowsThePlacesOfColumns) {
  ExactMatrix a(1, 2);
  a(0, 0) = 3e200;
  a(0, 1) = 5e100;
  CompressedRows<double> compressed(a);
  compressed.rows.places = {1, 0};
  const std::vector<double> rowFactors{1e-100};
  const std::vector<double> columnFactors{1, 1e-100};
  const SlicedMatrix<float> matrix(compressed.rows, {rowFactors.data(), columnFactors.data()});

  const auto identity = blockOf<float>(ExactMatrix::identity(2));
  const TallBlock<float> entries("entries", 1, 0, 2);
  multiplyBlock(matrix, identity.all(), entries.all());
  EXPECT_EQ(matrixOf(entries.all())(0, 0), 5.0);
  EXPECT_EQ(matrixOf(entries.all())(0, 1), 3.0);
}

}  // namespace
}  // namespace epic::detail
