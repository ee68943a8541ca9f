// Packed vectors have the 1, 2, 4 or 8 values of each row adjacent, so that an entry of a matrix meets them
// all in one vector instruction.
#pragma once

#include <type_traits>

#include "kernels/EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

inline constexpr int maxPackedWidth = 8;

/// The least width that holds so many columns.
constexpr int packedWidth(int columns) {
  return columns <= 2 ? columns : columns <= 4 ? 4 : maxPackedWidth;
}

/// Calls work(std::integral_constant<int, width>()).
template <class Work>
void atWidth(int width, const Work& work) {
  if (width == 1) work(std::integral_constant<int, 1>());
  if (width == 2) work(std::integral_constant<int, 2>());
  if (width == 4) work(std::integral_constant<int, 4>());
  if (width == 8) work(std::integral_constant<int, 8>());
}

/// Runs Kernel<width>{members...} on each thread's chunk of the rows.
template <class Scalar, template <int> class Kernel, class... Members>
void runAtWidth(const char* label, KernelVariant variant, int width, int rows, const Members&... members) {
  atWidth(width, [&](auto fixed) {
    forEachChunk<Scalar>(label, variant, rows, Kernel<decltype(fixed)::value>{members...});
  });
}

}  // namespace epic::detail::EPIC_NODE
