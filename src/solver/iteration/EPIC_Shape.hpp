// The sizes of the search space, from the number of pairs. docs/internals/method.md has the measurements
// behind them.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solver/EPIC_Settings.hpp"

namespace epic::detail {

struct Shape {
  /// The Ritz pairs that status tests see: the wanted ones, and more if the block size asks for them.
  int pairs = 1;
  /// The most columns expanded in one step.
  int width = 1;
  /// The Ritz vectors that a compression keeps.
  int kept = 1;
  int capacity = 1;
  /// The basis is the whole space from the start, so that LAPACK solves the problem itself.
  bool isDense = false;
};

/// A compression leaves the kept Ritz vectors and up to three more vectors for each expanded column
/// (previous iterate, Nesterov point, anchor); the next step adds one.
inline constexpr int columnsPerExpansion = 4;

inline Shape automaticShape(int pairs, int width) {
  const int spare = std::clamp(3 * pairs / 5, 3, 3 + 3 * pairs / 10);
  const int room = std::max({std::min(4 * width, 32), 2 * width, 2 * pairs / 5, 8});
  return {pairs, width, pairs + spare, pairs + spare + 2 * width + room};
}

/// The same pairs in another capacity, which gives up spare vectors and width before it gives up room.
inline Shape withCapacity(Shape shape, int capacity) {
  shape.capacity = std::max(capacity, shape.pairs + columnsPerExpansion);
  const int free = shape.capacity - shape.pairs;
  shape.width = std::min(shape.width, free / columnsPerExpansion);
  shape.kept = shape.pairs + std::min(3 * free / 10, free - columnsPerExpansion * shape.width);
  return shape;
}

/// Narrow steps need fewer applications of T, wide ones fewer passes over the basis.
inline int automaticWidth(int nev, std::int64_t rows) {
  const int forKernels = nev < 4 ? std::min(nev, 2) : nev < 24 ? 4 : 8;
  // With many pairs and few rows, the projected problem would cost more than the columns that it serves.
  const std::int64_t forProjection = std::int64_t{13} * nev * nev / rows;
  return std::max(forKernels, static_cast<int>(std::min<std::int64_t>(forProjection, nev / 3)));
}

/// With fewer pairs, a small problem takes no time either way.
inline constexpr int leastForDense = 24;
/// From so many pairs on, they are found in a window.
inline constexpr int leastForWindow = 48;
/// A window watches the pairs of two steps. Its spare vectors are the next pairs to be, so it keeps many.
inline constexpr Shape windowShape{16, 8, 40, 80};

inline Shape chooseShape(const Settings& settings, int nev, std::int64_t rows, int freeWidth = 1) {
  if (settings.variant == Variant::Paper) {
    // Algorithm 1 keeps no spare vector; the capacity is for the guard.
    return {nev, 1, nev, nev + automaticShape(1, 1).capacity};
  }
  const int width = settings.stepWidth > 0 ? std::min(settings.stepWidth, nev)
                                           : std::max(automaticWidth(nev, rows), std::min(freeWidth, nev));
  // No space is wider than the problem, and sums of larger sizes would overflow.
  const auto atMostRows = [&](int size) { return static_cast<int>(std::min<std::int64_t>(size, rows)); };
  const Shape shape = automaticShape(std::max(nev, atMostRows(settings.blockSize)), width);
  const bool holdsAll = settings.basisSize > std::max<std::int64_t>(rows, shape.capacity);
  if (holdsAll) return withCapacity(shape, std::max(atMostRows(settings.basisSize), shape.capacity));
  if (settings.basisSize > 0) return withCapacity(shape, settings.basisSize);
  // A few steps with half of the space as their basis cost as much as the whole.
  const bool isDense = nev >= leastForDense && 2LL * shape.capacity > rows;
  return isDense ? Shape{shape.pairs, width, shape.kept, static_cast<int>(rows) + width, true} : shape;
}

}  // namespace epic::detail
