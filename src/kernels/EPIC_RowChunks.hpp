// How the host's threads share the rows of a rank.
#pragma once

#include <algorithm>
#include <cstdint>

#include "EPIC_KernelPlatform.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::detail::EPIC_NODE {

/// The rows of one thread: whole tiles, the same in every kernel, so that they stay in its cache and memory.
struct RowChunk {
  int index;
  int first;
  int last;
};

inline int longestChunk(int rows) {
  return (tileCount(rows) + rangeCount(rows) - 1) / rangeCount(rows) * tileRows;
}

/// Calls work(chunk) for each of rangeCount(rows) chunks, which cover the padding too. The label is for
/// Kokkos' profiling tools.
template <class Work>
void forEachPaddedChunk(const char* label, int rows, const Work& work) {
  struct Region {
    ~Region() { Kokkos::Profiling::popRegion(); }
  };
  Kokkos::Profiling::pushRegion(label);
  const Region region;
  const int chunks = rangeCount(rows);
  const std::int64_t tiles = tileCount(rows);
  const auto task = [&](int index) {
    work(RowChunk{index, static_cast<int>(tiles * index / chunks) * tileRows,
                  static_cast<int>(tiles * (index + 1) / chunks) * tileRows});
  };
  runTasks(chunks, std::cref(task));
}

/// The same with chunks that end with the rows.
template <class Work>
void forEachRowChunk(const char* label, int rows, const Work& work) {
  forEachPaddedChunk(label, rows, [&](RowChunk chunk) {
    work(RowChunk{chunk.index, chunk.first, std::min(chunk.last, rows)});
  });
}

}  // namespace epic::detail::EPIC_NODE
