// Packed vectors have the 1, 2, 4 or 8 values of each row adjacent, so that an entry of a matrix meets them
// all in one vector instruction.
#pragma once

#include "EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

inline constexpr int maxPackedWidth = 8;

/// The least width that holds so many columns.
constexpr int packedWidth(int columns) {
  return columns <= 2 ? columns : columns <= 4 ? 4 : maxPackedWidth;
}

/// Runs Kernel<width>{members...} on each thread's chunk of the rows.
template <class Scalar, template <int> class Kernel, class... Members>
void runAtWidth(const char* label, KernelVariant variant, int width, int rows, const Members&... members) {
  if (width == 1) forEachChunk<Scalar>(label, variant, rows, Kernel<1>{members...});
  if (width == 2) forEachChunk<Scalar>(label, variant, rows, Kernel<2>{members...});
  if (width == 4) forEachChunk<Scalar>(label, variant, rows, Kernel<4>{members...});
  if (width == 8) forEachChunk<Scalar>(label, variant, rows, Kernel<8>{members...});
}

}  // namespace epic::detail::EPIC_NODE
