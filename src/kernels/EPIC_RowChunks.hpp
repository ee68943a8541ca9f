// How the host's threads share the rows of a rank.
#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <vector>

#include "EPIC_KernelPlatform.hpp"

namespace epic::detail::EPIC_NODE {

/// The rows of one thread: whole tiles, the same in every kernel, so that they stay in its cache and memory.
struct RowChunk {
  int index;
  int first;
  int last;
};

inline int chunkCount() {
  return HostExecutionSpace().concurrency();
}

inline int longestChunk(int rows) {
  return (tileCount(rows) + chunkCount() - 1) / chunkCount() * tileRows;
}

/// Calls work(chunk), which must not throw, on each thread. The chunks cover the padding too.
template <class Work>
void forEachPaddedChunk(const char* label, int rows, const Work& work) {
  const int chunks = chunkCount();
  const std::int64_t tiles = tileCount(rows);
  Kokkos::parallel_for(label, Kokkos::RangePolicy<HostExecutionSpace>(0, chunks), [&](int index) {
    work(RowChunk{index, static_cast<int>(tiles * index / chunks) * tileRows,
                  static_cast<int>(tiles * (index + 1) / chunks) * tileRows});
  });
  HostExecutionSpace().fence();
}

/// The same for a set-up: the chunks end with the rows, and an exception reaches the caller.
template <class Work>
void forEachRowChunk(const char* label, int rows, const Work& work) {
  std::vector<std::exception_ptr> failures(chunkCount());
  forEachPaddedChunk(label, rows, [&](RowChunk chunk) {
    try {
      work(RowChunk{chunk.index, chunk.first, std::min(chunk.last, rows)});
    } catch (...) {
      failures[chunk.index] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace epic::detail::EPIC_NODE
