#include "EPIC_PackedVectors.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <cmath>

namespace epic::detail::EPIC_NODE {

PackedVectors::PackedVectors(int rows, int ghostRows) {
  constexpr std::size_t stagger = 336;  // Keeps the three vectors in different sets of the cache.
  const std::size_t size =
      static_cast<std::size_t>(paddedRows(rows) + paddedRows(ghostRows)) * maxPackedWidth + stagger;
  storage = allocateArray<float>("EPIC::cycle::vectors", 3 * size);
  b = storage.data();
  u = b + size;
  v = u + size;
}

PackedInput::PackedInput(const std::vector<double>& rowFactors, const RowOrder& order)
    : rowFactors_(toDevice("EPIC::cycle::scaling", rowFactors)),
      positions_(toDevice("EPIC::cycle::positions", order.positions())) {}

// Most columns fit single precision as they are. The others are packed again, times a power of two.
PackScaling PackedInput::pack(const Teuchos::Comm<int>& comm, const CycleKernels& kernels,
                              ColumnRange<const double> x, float* packed) const {
  constexpr int leastExponent = -60;
  constexpr int greatestExponent = 40;
  PackScaling scaling{rowFactors_.data()};
  if (positions_.size() > 0) scaling.positions = positions_.data();
  const CycleKernels::Peaks local = kernels.pack(x, scaling, packed);
  CycleKernels::Peaks peaks = local;
  if (comm.getSize() > 1) Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, x.count, local.data(), peaks.data());

  bool fits = true;
  for (int j = 0; j < x.count; ++j) {
    const int exponent = std::isnormal(peaks[j]) ? std::ilogb(peaks[j]) : 0;
    if (leastExponent <= exponent && exponent <= greatestExponent) continue;
    scaling.columns[j] = std::ldexp(1.0, -exponent);
    fits = false;
  }
  if (!fits) kernels.pack(x, scaling, packed, /*findsPeaks=*/false);
  for (double& factor : scaling.columns) factor = 1 / factor;
  return scaling;
}

}  // namespace epic::detail::EPIC_NODE
