// Solves with one supernode of a unit lower triangular factor, for a block whose columns are interleaved.
#pragma once

#include <cstddef>

#include "support/EPIC_Scalar.hpp"

namespace epic::detail {

/// A supernode is stored in strips of so many columns, each strip row by row without its diagonal. Six rows
/// of the block, at two vectors each, leave four of AVX2's registers free.
inline constexpr int stripWidth = 6;

/// A row of the block is a multiple of this long.
inline constexpr int blockRowBytes = 32;

/// Those below the diagonal in the first `columns` of a supernode.
inline std::size_t storedEntries(int columns, int height) {
  return static_cast<std::size_t>(columns) * height - static_cast<std::size_t>(columns) * (columns + 1) / 2;
}

template <class T>
struct StoredSupernode {
  const T* values;
  /// The row of the block that each of its rows is. The next one has the imaginary parts of a complex row.
  const int* rows;
  int width;
  int height;
};

/// X ← L⁻¹X, for rows of `width` values. A large supernode is shared among the threads, with the same result.
template <class T>
void sweepForward(const StoredSupernode<T>& node, Real<T>* x, int width);

/// X ← L⁻ᴴX
template <class T>
void sweepBackward(const StoredSupernode<T>& node, Real<T>* x, int width);

}  // namespace epic::detail
