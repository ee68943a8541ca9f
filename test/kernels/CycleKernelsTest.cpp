#include "kernels/cycle/EPIC_CycleKernels.hpp"

#include "KernelTesting.hpp"

namespace epic::detail {
namespace {

class CycleKernelsTest : public testing::TestWithParam<KernelVariant> {
 protected:
  static constexpr int rows = 450;

  DeviceArray<float> packed(const ExactMatrix& columns, const int* positions = nullptr) const {
    const DeviceArray<float> values =
        toDevice("packed",
                 std::vector<float>(std::size_t{maxPackedWidth} * paddedRows(columns.rows()), std::nanf("")));
    kernels.pack(blockOf<double>(columns).all().readOnly(), scaling(positions), values.data());
    return values;
  }

  PackScaling scaling(const int* positions) const {
    PackScaling result{ones.data()};
    result.positions = positions;
    return result;
  }

  static TallBlock<double> garbage(int count) {
    ExactMatrix values(rows, count);
    std::fill_n(values.data(), values.size(), std::nan(""));
    return blockOf<double>(values);
  }

  /// Rows and columns are in this order, which the result must not show.
  void expectSweeps(const ExactMatrix& a, const RowOrder& order) const {
    const SlicedMatrix<float> matrix(CompressedRows<float>(a).rows, {nullptr, &order}, {nullptr, &order},
                                     GetParam());
    const DeviceArray<int> listed = toDevice("positions", order.positions());
    const int* positions = order.renumbers() ? listed.data() : nullptr;
    for (int count = 1; count <= maxPackedWidth; ++count) {
      SCOPED_TRACE(count);
      const ExactMatrix identity = ExactMatrix::identity(count);
      const ExactMatrix x = randomMatrix<float>(a.cols(), count, 1);
      const ExactMatrix u = randomMatrix<float>(rows, count, 2);
      const ExactMatrix v = randomMatrix<float>(rows, count, 3);
      const ExactMatrix expected = plusProduct(plusProduct(u, -0.5, a, x), 2.25, v, identity);

      const std::array vectors{packed(x, positions), packed(u, positions), packed(v, positions), packed(v)};
      const Sweep sweep{matrix.view(),
                        {-0.5, vectors[0].data()},
                        {1, vectors[1].data()},
                        {0.25, vectors[2].data()},
                        {2, vectors[2].data()}};
      const std::array targets{garbage(count), garbage(count)};
      const Unpacking output{targets[0].all(), scaling(positions)};
      kernels.sweep(packedWidth(count), sweep, vectors[3].data(), &output);
      kernels.sweep(packedWidth(count), sweep, vectors[1].data());
      kernels.unpack(packedWidth(count), vectors[1].data(), {targets[1].all(), scaling(positions)});
      for (const auto& target : targets) EXPECT_TRUE(areClose<float>(matrixOf(target.all()), expected, rows));
    }
  }

  CycleKernels kernels{GetParam()};
  DeviceArray<double> ones = toDevice("ones", std::vector<double>(rows, 1));
};

TEST_P(CycleKernelsTest, SweepsAtEveryWidthIntoPackedAndPlainVectors) {
  expectSweeps(mixedSparseMatrix<float>(rows, 430), {});
  expectSweeps(nodalMatrix<float>(rows, Coupling::Full), {});
  expectSweeps(nodalMatrix<float>(rows, Coupling::LikeDirections), {});
  expectSweeps(withFewValues<float>(mixedSparseMatrix<float>(rows, rows)), {});
}

TEST_P(CycleKernelsTest, HidesTheOrderOfPackedRows) {
  expectSweeps(mixedSparseMatrix<float>(rows, rows), shuffledOrder(rows));
}

TEST_P(CycleKernelsTest, ScalesColumnsIntoSinglePrecisionAndBack) {
  ExactMatrix x = randomMatrix<float>(rows, 2, 1);
  x(rows - 1, 0) = -2;
  x(7, 1) = 3;
  const DeviceArray<double> tiny = toDevice("tiny", std::vector<double>(rows, 0x1p-500));
  const DeviceArray<float> values = packed(x);
  const auto block = blockOf<double>(x);

  const auto peaks = kernels.pack(block.all().readOnly(), {tiny.data(), {0x1p500, 0x1p501}}, values.data());
  EXPECT_EQ(peaks[0], 2);
  EXPECT_EQ(peaks[1], 6);

  const Unpacking twiceMinusOnce{block.all(), {tiny.data(), {0x1p501, 0x1p500}}, -1};
  kernels.unpack(2, values.data(), twiceMinusOnce);
  EXPECT_TRUE(areClose<double>(matrixOf(block.all()), x, 0));
}

INSTANTIATE_TEST_SUITE_P(Variants, CycleKernelsTest, testing::ValuesIn(supportedVariants()),
                         [](const auto& test) { return toString(test.param); });

}  // namespace
}  // namespace epic::detail
