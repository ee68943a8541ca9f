// The kernels' forms, and their memory.
#pragma once

#include <Kokkos_Complex.hpp>
#include <Kokkos_Core.hpp>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_Node.hpp"
#include "support/EPIC_LargePages.hpp"

namespace epic::detail::EPIC_NODE {

using RangePolicy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::ptrdiff_t>>;

template <class T>
using DeviceArray = Kokkos::View<T*, Kokkos::Device<ExecutionSpace, MemorySpace>>;

/// The shape for GPUs runs anywhere. The others give each CPU thread one run of rows, and
/// differ in their vector instructions.
enum class KernelVariant { Gpu, Baseline, Avx2, Avx512 };

std::string toString(KernelVariant variant);

/// Those that this processor can run, the fastest last.
std::vector<KernelVariant> supportedVariants();
inline KernelVariant fastestVariant() {
  return supportedVariants().back();
}

/// Kernels work on whole tiles of rows, so that they need no loops for remainders.
inline constexpr int tileRows = 64;
KOKKOS_INLINE_FUNCTION constexpr int tileCount(int rows) {
  return (rows + tileRows - 1) / tileRows;
}
KOKKOS_INLINE_FUNCTION constexpr int paddedRows(int rows) {
  return tileCount(rows) * tileRows;
}

/// Uninitialised, so that the pages go to the thread that first writes them, and cost nothing until then.
template <class T>
DeviceArray<T> allocateArray(const std::string& label, std::size_t size) {
  // A test can take only whole pages from the host. The margin keeps the alignment.
  constexpr std::size_t pageBytes = 4096;
  constexpr std::size_t aligned = 16;
  const std::size_t margin = simulatesDevice ? (pageBytes / sizeof(T) / aligned + 1) * aligned : 0;
  const DeviceArray<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), size + 2 * margin);
  if (!usesDevice()) preferLargePages(array.data(), size * sizeof(T));
  return Kokkos::subview(array, std::make_pair(margin, margin + size));
}

template <class T>
void copyToDevice(const T* host, std::size_t size, T* device) {
  if (size == 0) return;
  Kokkos::deep_copy(DeviceArray<T>(device, size), Kokkos::View<const T*, Kokkos::HostSpace>(host, size));
}

template <class T>
void copyToHost(T* device, std::size_t size, T* host) {
  if (size == 0) return;
  Kokkos::deep_copy(Kokkos::View<T*, Kokkos::HostSpace>(host, size), DeviceArray<T>(device, size));
}

template <class T>
DeviceArray<T> toDevice(const std::string& label, const std::vector<T>& values) {
  DeviceArray<T> array = allocateArray<T>(label, values.size());
  copyToDevice(values.data(), values.size(), array.data());
  return array;
}

/// Device memory that is kept between calls, and grows when a call needs more.
template <class T>
class Workspace {
 public:
  explicit Workspace(const char* label) : label_(label) {}

  T* reserve(std::size_t size) {
    if (size > array_.size()) array_ = allocateArray<T>(label_, size + size / 2);
    return array_.data();
  }

  /// The copy waits its turn behind the kernels, and the host does not wait for it.
  T* upload(std::vector<T> values) {
    constexpr std::size_t mostPending = 64;
    if (pending_.size() == mostPending) {
      ExecutionSpace().fence();
      pending_.clear();
    }
    T* data = reserve(values.size());
    const std::vector<T>& kept = pending_.emplace_back(std::move(values));
    Kokkos::deep_copy(ExecutionSpace(), DeviceArray<T>(data, kept.size()),
                      Kokkos::View<const T*, Kokkos::HostSpace>(kept.data(), kept.size()));
    return data;
  }

 private:
  const char* label_;
  /// The sources of copies that may still be under way. They outlive the array, whose release waits for
  /// those.
  std::vector<std::vector<T>> pending_;
  DeviceArray<T> array_;
};

template <class Scalar>
struct RealPartOf {
  using type = Scalar;
};
template <class T>
struct RealPartOf<Kokkos::complex<T>> {
  using type = T;
};
/// Kernels take Kokkos::complex where the solver has std::complex.
template <class Scalar>
using KernelReal = typename RealPartOf<Scalar>::type;

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T conjugateOf(const T& value) {
  return value;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION Kokkos::complex<T> conjugateOf(const Kokkos::complex<T>& value) {
  return {value.real(), -value.imag()};
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T realPart(const T& value) {
  return value;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T realPart(const Kokkos::complex<T>& value) {
  return value.real();
}

}  // namespace epic::detail::EPIC_NODE

#define EPIC_INSTANTIATE_KERNEL_CLASS(Class)    \
  template class Class<float>;                  \
  template class Class<double>;                 \
  template class Class<Kokkos::complex<float>>; \
  template class Class<Kokkos::complex<double>>
