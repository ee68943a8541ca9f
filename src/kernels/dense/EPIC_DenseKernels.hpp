// Tall-skinny algebra on one rank's rows. It needs Kokkos alone.
#pragma once

#include <cstdint>
#include <vector>

#include "EPIC_TallBlock.hpp"
#include "kernels/EPIC_KernelPlatform.hpp"

namespace epic::detail::EPIC_NODE {

/// The global numbers of a rank's rows: those listed, or else consecutive ones.
struct RowNumbers {
  std::int64_t first = 0;
  DeviceArray<std::int64_t> listed;
};

/// Small matrices are column-major and on the host. Sums are formed in an order that depends only on the
/// sizes, the variant and the number of threads. All ranges are of TallBlocks, except where stated.
template <class Scalar>
class DenseKernels {
 public:
  using Range = ColumnRange<Scalar>;
  using Number = KernelReal<Scalar>;

  explicit DenseKernels(KernelVariant variant = fastestVariant()) : variant_(variant) {}

  /// Sets the threads' scratch aside for ranges of this size, so that it does not grow within a step.
  void reserve(int rows, int columns);

  /// target = source · coefficients. They may overlap in any way.
  void combine(Range source, const std::vector<Scalar>& coefficients, Range target);

  /// target −= source · coefficients. They do not overlap.
  void subtract(Range source, std::vector<Scalar> coefficients, Range target);

  /// leftᴴ [right₀ right₁ …]
  std::vector<Scalar> innerProducts(Range left, const std::vector<Range>& right);

  /// ax −= mx · diag(values). Returns ‖scale · ax‖² and ‖scale · mx‖² of each column in turn.
  std::vector<Number> formResiduals(Range ax, Range mx, const std::vector<Number>& values, Number scale = 1);

  /// Real and imaginary parts in [−1, 1), from the seed, the column's place in the range and the row's
  /// number.
  static void randomize(Range target, std::uint64_t seed, const RowNumbers& numbers);

  /// The rows without the padding, so either may be any columns in device memory.
  static void copy(ColumnRange<const Scalar> source, Range target);

  /// Restores the zeros after the last row, which a NaN among coefficients may have spoilt.
  static void clearPadding(Range target);

 private:
  void multiply(Range source, const std::vector<Scalar>& coefficients, Range target, bool adds);
  template <int Width>
  void multiplyOnGpu(Range source, const std::vector<Scalar>& coefficients, Range target, bool adds);
  template <int Width>
  std::vector<Scalar> innerProductsOnGpu(Range left, const std::vector<ColumnStart<Scalar>>& right);

  KernelVariant variant_;
  Workspace<Scalar> coefficients_{"EPIC::DenseKernels::coefficients"};
  Workspace<Scalar> scratch_{"EPIC::DenseKernels::scratch"};
  Workspace<ColumnStart<Scalar>> columns_{"EPIC::DenseKernels::columns"};
};

}  // namespace epic::detail::EPIC_NODE
