// Tall arrays on the host. In large pages they are cheaper to fault in and to stream through.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

#include "EPIC_Threads.hpp"

namespace epic::detail {

inline void preferLargePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t largePage = std::size_t{2} << 20U;
  if (std::align(largePage, largePage, data, bytes) != nullptr) {
    madvise(data, bytes - bytes % largePage, MADV_HUGEPAGE);  // Only advice: a refusal does no harm.
  }
#endif
}

/// Room that is never used costs nothing, whereas growing would copy.
template <class T>
void reserveLarge(std::vector<T>& values, std::size_t size) {
  values.reserve(size);
  preferLargePages(values.data(), size * sizeof(T));
}

/// Has the threads fault in fresh memory, which takes longer than filling it.
inline void touchPages(void* data, std::size_t bytes) {
  constexpr std::size_t page = 4096;
  if (rangeCount(bytes / page) == 1) return;
  forEachIndex(bytes / page, [=](std::ptrdiff_t k) { static_cast<char*>(data)[k * page] = 0; });
}

/// Zeros, with room for so many `more`.
template <class T>
std::vector<T> largeVector(std::size_t size, std::size_t more = 0) {
  std::vector<T> values;
  reserveLarge(values, size + more);
  touchPages(values.data(), size * sizeof(T));
  values.resize(size);
  return values;
}

/// valueOf(i) for each row. The room to spare saves a copy where a few rows are appended.
template <class Function>
auto tabulate(std::ptrdiff_t rows, const Function& valueOf) {
  constexpr std::size_t spare = 64;
  auto values = largeVector<decltype(valueOf(0))>(rows, spare);
  forEachIndex(rows, [&](std::ptrdiff_t row) { values[row] = valueOf(static_cast<int>(row)); });
  return values;
}

}  // namespace epic::detail
