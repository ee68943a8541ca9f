#include "kernels/EPIC_CycleKernels.hpp"

#include "KernelTesting.hpp"

namespace epic::detail {
namespace {

class CycleKernelsTest : public testing::TestWithParam<KernelVariant> {
 protected:
  static constexpr int rows = 450;

  DeviceArray<float> packed(const ExactMatrix& columns) const {
    const DeviceArray<float> values =
        toDevice("packed",
                 std::vector<float>(std::size_t{maxPackedWidth} * paddedRows(columns.rows()), std::nanf("")));
    kernels.pack(blockOf<double>(columns).all().readOnly(), {ones.data()}, values.data());
    return values;
  }

  ExactMatrix unpacked(const Sweep& sweep, int count) const {
    ExactMatrix garbage(rows, count);
    std::fill_n(garbage.data(), garbage.size(), std::nan(""));
    const auto target = blockOf<double>(garbage);
    kernels.sweep(packedWidth(count), sweep, Unpacking{target.all(), {ones.data()}});
    return matrixOf(target.all());
  }

  CycleKernels kernels{GetParam()};
  DeviceArray<double> ones = toDevice("ones", std::vector<double>(rows, 1));
};

TEST_P(CycleKernelsTest, SweepsAtEveryWidthIntoPackedAndPlainVectors) {
  const ExactMatrix a = mixedSparseMatrix<float>(rows, 430);
  const SlicedMatrix<float> matrix(CompressedRows<float>(a).rows);
  for (int count = 1; count <= maxPackedWidth; ++count) {
    SCOPED_TRACE(count);
    const ExactMatrix x = randomMatrix<float>(430, count, 1);
    const ExactMatrix u = randomMatrix<float>(rows, count, 2);
    const ExactMatrix v = randomMatrix<float>(rows, count, 3);
    const ExactMatrix expected =
        plusProduct(plusProduct(u, -0.5, a, x), 0.25, v, ExactMatrix::identity(count));

    const std::array vectors{packed(x), packed(u), packed(v)};
    const Sweep sweep{
        matrix.view(), {-0.5, vectors[0].data()}, {1, vectors[1].data()}, {0.25, vectors[2].data()}};
    EXPECT_TRUE(areClose<float>(unpacked(sweep, count), expected, 430));
    kernels.sweep(packedWidth(count), sweep, vectors[1].data());
    EXPECT_TRUE(areClose<float>(unpacked({{}, {}, {1, vectors[1].data()}, {}}, count), expected, 430));
  }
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
  kernels.sweep(2, {{}, {}, {1, values.data()}, {}}, twiceMinusOnce);
  EXPECT_TRUE(areClose<double>(matrixOf(block.all()), x, 0));
}

INSTANTIATE_TEST_SUITE_P(Variants, CycleKernelsTest, testing::ValuesIn(supportedVariants()),
                         [](const auto& test) { return toString(test.param); });

}  // namespace
}  // namespace epic::detail
