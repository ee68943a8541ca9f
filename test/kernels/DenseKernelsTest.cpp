#include "kernels/dense/EPIC_DenseKernels.hpp"

#include "KernelTesting.hpp"
#include "kernels/dense/EPIC_RowWeights.hpp"
#include "kernels/dense/EPIC_WideRangeSum.hpp"

namespace epic::detail {
namespace {

template <class Scalar>
class DenseKernelsTest : public testing::Test {
 protected:
  /// No rows, less than a tile, several bands with a remainder, and enough for two threads.
  template <class Check>
  static void forEachVariantAndHeight(const Check& check) {
    const HostThreads threads(2);
    for (const KernelVariant variant : supportedVariants()) {
      DenseKernels<Scalar> kernels(variant);
      for (const int rows : {0, 3, 1100, 2100}) {
        SCOPED_TRACE(toString(variant) + " with " + std::to_string(rows) + " rows");
        check(kernels, rows);
      }
    }
  }
};
TYPED_TEST_SUITE(DenseKernelsTest, KernelScalars, );

TYPED_TEST(DenseKernelsTest, CombinesAndSubtractsAtEveryWidth) {
  this->forEachVariantAndHeight([](DenseKernels<TypeParam>& kernels, int rows) {
    const ExactMatrix v = randomMatrix<TypeParam>(rows, 19, 1);
    const auto source = blockOf<TypeParam>(v);
    for (const int width : {1, 2, 3, 4, 5, 6, 8, 13}) {
      const ExactMatrix c = randomMatrix<TypeParam>(19, width, 2);
      const ExactMatrix x = randomMatrix<TypeParam>(rows, width, 3);
      const auto target = blockOf<TypeParam>(x);
      kernels.subtract(source.all(), valuesOf<TypeParam>(c), target.all());
      EXPECT_TRUE(areClose<TypeParam>(matrixOf(target.all()), plusProduct(x, -1, v, c), 20));
      kernels.combine(source.all(), valuesOf<TypeParam>(c), target.all());
      EXPECT_TRUE(areClose<TypeParam>(matrixOf(target.all()), product(v, c), 19));
    }
  });
}

TYPED_TEST(DenseKernelsTest, CombinesInPlaceWhateverTheOverlap) {
  this->forEachVariantAndHeight([](DenseKernels<TypeParam>& kernels, int rows) {
    for (const auto& [first, width] :
         {std::pair{0, 9}, {4, 9}, {20, 9}, {30, 9}, {36, 9}, {0, 17}, {31, 14}}) {
      const ExactMatrix c = randomMatrix<TypeParam>(35, width, 2);
      ExactMatrix v = randomMatrix<TypeParam>(rows, 45, 1);
      const auto block = blockOf<TypeParam>(v);
      kernels.combine(block.part(4, 35), valuesOf<TypeParam>(c), block.part(first, width));
      v.setBlock(0, first, product(v.columns(4, 35), c));
      EXPECT_TRUE(areClose<TypeParam>(matrixOf(block.all()), v, 35));
    }
  });
}

TYPED_TEST(DenseKernelsTest, CompressesHundredsOfColumns) {
  const ExactMatrix v = randomMatrix<TypeParam>(70, 300, 1);
  const ExactMatrix c = randomMatrix<TypeParam>(300, 170, 2);
  const ExactMatrix expected = product(v, c);
  for (const KernelVariant variant : supportedVariants()) {
    const auto block = blockOf<TypeParam>(v);
    DenseKernels<TypeParam>(variant).combine(block.all(), valuesOf<TypeParam>(c), block.part(0, 170));
    EXPECT_TRUE(areClose<TypeParam>(matrixOf(block.part(0, 170)), expected, 300)) << toString(variant);
  }
}

TYPED_TEST(DenseKernelsTest, InnerProductsConjugateTheLeftAndRepeatExactly) {
  this->forEachVariantAndHeight([](DenseKernels<TypeParam>& kernels, int rows) {
    for (const auto& [count, width] : {std::pair{1, 1}, {7, 2}, {13, 4}, {12, 5}, {14, 8}, {5, 14}}) {
      const ExactMatrix v = randomMatrix<TypeParam>(rows, count, 1);
      ExactMatrix right = randomMatrix<TypeParam>(rows, width + 1, 2);
      right.setBlock(0, width, v.columns(count - 1, 1));
      ExactMatrix adjoint(count, rows);
      for (int i = 0; i < rows * count; ++i) adjoint(i / rows, i % rows) = std::conj(v.data()[i]);

      const auto left = blockOf<TypeParam>(v);
      const auto other = blockOf<TypeParam>(right);
      const std::vector ranges{other.part(0, width), left.part(count - 1, 1)};
      const std::vector<TypeParam> products = kernels.innerProducts(left.all(), ranges);
      EXPECT_TRUE(areClose<TypeParam>(matrixOf(products, count, width + 1), product(adjoint, right), rows));
      EXPECT_TRUE(kernels.innerProducts(left.all(), ranges) == products);
    }
  });
}

TYPED_TEST(DenseKernelsTest, FormsResidualsAndTheirScaledSquares) {
  this->forEachVariantAndHeight([](DenseKernels<TypeParam>& kernels, int rows) {
    const ExactMatrix a = randomMatrix<TypeParam>(rows, 2, 1);
    const ExactMatrix m = randomMatrix<TypeParam>(rows, 2, 2);
    ExactMatrix values(2, 2);
    values(0, 0) = 0.5;
    values(1, 1) = -0.25;
    const ExactMatrix residuals = plusProduct(a, -1, m, values);
    ExactMatrix squares(2, 2);
    for (int i = 0; i < 2 * rows; ++i) {
      squares(0, i / rows) += std::norm(0.5 * residuals.data()[i]);
      squares(1, i / rows) += std::norm(0.5 * m.data()[i]);
    }

    const auto ax = blockOf<TypeParam>(a);
    const auto mx = blockOf<TypeParam>(m);
    const auto actual = kernels.formResiduals(ax.all(), mx.all(), {0.5, -0.25}, 0.5);
    EXPECT_TRUE(areClose<TypeParam>(matrixOf(ax.all()), residuals, 2));
    EXPECT_TRUE(areClose<TypeParam>(matrixOf(actual, 2, 2), squares, rows));
  });
}

TYPED_TEST(DenseKernelsTest, AColumnThatHeldNaNIsSoundOnceOverwritten) {
  using Kernels = DenseKernels<TypeParam>;
  for (const KernelVariant variant : supportedVariants()) {
    Kernels kernels(variant);
    const auto block = blockOf<TypeParam>(randomMatrix<TypeParam>(5, 2, 1));
    kernels.combine(block.part(0, 1), {narrowed<TypeParam>(std::nan(""))}, block.part(1, 1));
    Kernels::copy(block.part(0, 1).readOnly(), block.part(1, 1));
    Kernels::clearPadding(block.part(1, 1));
    const std::vector<TypeParam> squares = kernels.innerProducts(block.all(), {block.all()});
    EXPECT_TRUE(squares[3] == squares[0]) << toString(variant);
  }
}

TYPED_TEST(DenseKernelsTest, RandomEntriesDependOnTheRowNumberAndNotOnItsPlace) {
  constexpr std::int64_t first = std::int64_t{1} << 33U;
  const TallBlock<TypeParam> all("all", 2000, 0, 3);
  const TallBlock<TypeParam> some("some", 2, 0, 2);
  DenseKernels<TypeParam>::randomize(all.part(0, 2), 7, {first, {}});
  DenseKernels<TypeParam>::randomize(all.part(2, 1), 8, {first, {}});
  DenseKernels<TypeParam>::randomize(some.all(), 7,
                                     {0, toDevice<std::int64_t>("rows", {first + 90, first + 2})});
  const ExactMatrix values = matrixOf(all.all());
  EXPECT_EQ(matrixOf(some.all())(0, 1), values(90, 1));
  EXPECT_EQ(matrixOf(some.all())(1, 0), values(2, 0));

  // Uniform on [−1, 1) has the mean square 1/3, and other columns and seeds are independent.
  for (int j = 0; j < 3; ++j) {
    double mean = 0;
    for (int i = 0; i < 2000; ++i) mean += values(i, 0).real() * values(i, j).real() / 2000;
    EXPECT_NEAR(mean, j == 0 ? 1.0 / 3 : 0, 0.03);
  }
}

TYPED_TEST(DenseKernelsTest, WeighsRowsAndFindsTheirExtremes) {
  ExactMatrix x(100, 2);
  std::fill_n(x.data(), x.size(), 1.0);
  HostWeights host{std::vector<double>(100, 1), 0};
  host.ofRows[7] = 8;
  host.ofRows[70] = 0.5;
  const RowWeights weights(host);
  const auto block = blockOf<TypeParam>(x);
  Workspace<double> scratch("scratch");
  EXPECT_EQ(weights.sumsOfSquares(block.all(), scratch), std::vector(2, 98 + 64 + 0.25));
  weights.scale(block.all());
  EXPECT_EQ(rowExtremes(block.all(), scratch), std::vector({8.0, 2.0}));
}

TEST(WideRangeSum, GivesNormsWhoseSquaresAreOutOfRange) {
  for (const float size : {0.0F, 1e-36F, 1e-20F, 1.0F, 1e20F, 1e36F}) {
    const auto sumWith = [&](float scale) { return 25 * (scale * size) * (scale * size); };
    EXPECT_FLOAT_EQ(WideRangeSum<float>(sumWith(1), sumWith).root(), 5 * size);
  }
}

}  // namespace
}  // namespace epic::detail
