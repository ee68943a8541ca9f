// Faulting in small pages takes a fifth of the time to read a large file.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace epic::io {

/// A hint, for memory that has not been touched yet.
template <class Value>
void preferHugePages([[maybe_unused]] Value* values, [[maybe_unused]] std::size_t count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{1} << 21;
  void* start = values;
  std::size_t bytes = count * sizeof(Value);
  if (std::align(hugePage, hugePage, start, bytes) != nullptr)
    ::madvise(start, bytes - bytes % hugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace epic::io
