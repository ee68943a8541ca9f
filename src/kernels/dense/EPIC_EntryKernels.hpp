// Kernels that treat each entry of tall columns on its own. They have one shape for all processors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "EPIC_PartialResults.hpp"
#include "EPIC_TallBlock.hpp"
#include "kernels/EPIC_RowChunks.hpp"

namespace epic::detail::EPIC_NODE {

/// Runs kernel(row, column) where the columns live.
template <class Kernel>
void forEachEntry(const char* label, int rows, int columns, const Kernel& kernel) {
  if (usesDevice()) return launchGrid(label, rows, columns, kernel);
  forEachRowChunk(label, rows, [&](RowChunk chunk) {
    for (int j = 0; j < columns; ++j) {
      for (int row = chunk.first; row < chunk.last; ++row) kernel(row, j);
    }
  });
}

template <class Join, class Term>
struct ReducePart {
  Term term;
  int rows;
  int columns;
  int partCount;
  double* parts;

  KOKKOS_FUNCTION void operator()(int part, int j) const {
    double joined = 0;
    EPIC_GPU_UNROLL_4
    for (std::ptrdiff_t row = part; row < rows; row += partCount) joined = Join::of(joined, term(row, j));
    parts[static_cast<std::ptrdiff_t>(part) * columns + j] = joined;
  }
};

/// Joins term(row, column), which is not negative, over the rows of each column.
template <class Join, class Term>
std::vector<double> reduceColumns(const char* label, int rows, int columns, const Term& term,
                                  Workspace<double>& scratch) {
  if (usesDevice()) {
    const int count = partCount(rows, columns, 1);
    double* parts = scratch.reserve(static_cast<std::size_t>(count) * columns);
    launchGrid(label, count, columns, ReducePart<Join, Term>{term, rows, columns, count, parts});
    return joinedParts<Join>(parts, count, columns);
  }
  const auto join = [](double a, double b) { return Join::of(a, b); };
  std::vector<double> joined(columns);
  for (int j = 0; j < columns; ++j)
    joined[j] = reduceIndices(rows, 0.0, join, [&](std::ptrdiff_t row) { return term(row, j); });
  return joined;
}

template <class Scalar>
struct CopyEntry {
  ColumnRange<const Scalar> source;
  ColumnRange<Scalar> target;

  KOKKOS_FUNCTION void operator()(int row, int j) const { target.column(j)[row] = source.column(j)[row]; }
};

template <class Scalar>
struct ClearEntry {
  ColumnRange<Scalar> target;

  KOKKOS_FUNCTION void operator()(int row, int j) const { target.column(j)[row] = Scalar(0); }
};

/// SplitMix64 (Steele, Lea and Flood, 2014), whose n-th number needs none of those before it.
KOKKOS_INLINE_FUNCTION std::uint64_t splitMix(std::uint64_t seed, std::uint64_t n) {
  std::uint64_t bits = seed + (n + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

template <class Scalar>
struct RandomizeEntry {
  ColumnRange<Scalar> target;
  std::uint64_t seed;
  std::int64_t firstNumber;
  const std::int64_t* numbers;

  KOKKOS_FUNCTION void operator()(int row, int j) const {
    const std::int64_t number = numbers != nullptr ? numbers[row] : firstNumber + row;
    const std::uint64_t bits = splitMix(splitMix(splitMix(seed, 0), j), static_cast<std::uint64_t>(number));
    if constexpr (std::is_floating_point_v<Scalar>) {
      target.column(j)[row] = uniform(bits);
    } else {
      target.column(j)[row] = Scalar(uniform(bits), uniform(bits >> 32U));
    }
  }

  /// From the lowest 24 bits, which single precision holds exactly.
  KOKKOS_FUNCTION static KernelReal<Scalar> uniform(std::uint64_t bits) {
    using Number = KernelReal<Scalar>;
    return static_cast<Number>(static_cast<int>(bits & 0xffffffU) - 0x800000) / Number(0x800000);
  }
};

}  // namespace epic::detail::EPIC_NODE
