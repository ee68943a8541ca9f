#include "AllocationWatch.hpp"

#include <Kokkos_Core.hpp>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

namespace {

std::atomic<std::size_t> largestSoFar = 0;

void record(std::size_t bytes) {
  std::size_t known = largestSoFar;
  while (known < bytes && !largestSoFar.compare_exchange_weak(known, bytes)) {
  }
}

}  // namespace

namespace epic::test {

AllocationWatch::AllocationWatch() {
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t bytes) { record(bytes); });
  largestSoFar = 0;
}

AllocationWatch::~AllocationWatch() {
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): it needs a live watch.
std::size_t AllocationWatch::takeLargest() const {
  return largestSoFar.exchange(0);
}

}  // namespace epic::test

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  record(bytes);
  return std::malloc(bytes > 0 ? bytes : 1);
}

void* operator new(std::size_t bytes) {
  void* memory = operator new(bytes, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}
