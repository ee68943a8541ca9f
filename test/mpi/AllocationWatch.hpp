// Watches this rank's allocations: those of Kokkos, and so of Tpetra, and those of operator new.
#pragma once

#include <cstddef>

namespace epic::test {

/// One may exist at a time.
class AllocationWatch {
 public:
  AllocationWatch();
  ~AllocationWatch();
  AllocationWatch(const AllocationWatch&) = delete;
  AllocationWatch& operator=(const AllocationWatch&) = delete;

  /// The bytes of the largest one since the last call, or since the watch began.
  std::size_t takeLargest() const;
};

}  // namespace epic::test
