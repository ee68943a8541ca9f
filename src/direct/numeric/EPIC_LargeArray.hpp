// Uninitialised memory for a factor and its workspace.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

namespace epic::detail {

/// Mapped on its own, so that freeing it returns it to the system, and in large pages where there are any.
template <class T>
class LargeArray {
 public:
  LargeArray() = default;

  explicit LargeArray(std::size_t size) : size_(size) {
    const std::size_t bytes = std::max<std::size_t>(size, 1) * sizeof(T);
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    data_ = Pointer(static_cast<T*>(memory), Unmap{bytes});
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);  // Only advice: a refusal does no harm.
#endif
  }

  T* data() const {
    return data_.get();
  }
  std::size_t size() const {
    return size_;
  }

  /// Gives the pages beyond so many values back to the system.
  void keepFirst(std::size_t count) {
    const auto page = static_cast<std::size_t>(getpagesize());
    const std::size_t kept = (count * sizeof(T) + page - 1) / page * page;
    if (kept < size_ * sizeof(T))
      madvise(reinterpret_cast<char*>(data()) + kept, size_ * sizeof(T) - kept, MADV_DONTNEED);
  }

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(T* data) const { munmap(data, bytes); }
  };
  using Pointer = std::unique_ptr<T, Unmap>;

  Pointer data_{nullptr, Unmap{0}};
  std::size_t size_ = 0;
};

}  // namespace epic::detail
