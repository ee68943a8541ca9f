// Solves with a unit lower triangular factor, for a block whose columns are interleaved.
#pragma once

#include <vector>

#include "EPIC_Supernodes.hpp"

namespace epic::detail {

/// A supernode is stored in strips of so many columns, each strip row by row without its diagonal. Six rows
/// of the block, at two vectors each, leave four of AVX2's registers free.
inline constexpr int stripWidth = 6;

/// A row of the block is a multiple of this long.
inline constexpr int blockRowBytes = 32;

template <class T>
struct StripFactor {
  const std::vector<Supernode>* nodes = nullptr;
  /// As `Supernodes::rows`, but each supernode's own may be in any order.
  const int* rows = nullptr;
  const T* begin = nullptr;
  const T* end = nullptr;
};

/// X ← L⁻¹X, for rows of `width` values.
template <class T>
void sweepForward(const StripFactor<T>& factor, T* x, int width);

/// X ← L⁻ᵀX
template <class T>
void sweepBackward(const StripFactor<T>& factor, T* x, int width);

}  // namespace epic::detail
