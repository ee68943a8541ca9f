#include "DeviceWatch.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <sys/mman.h>
#include <unistd.h>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Details_Behavior.hpp>
#include <algorithm>
#include <array>
#include <csignal>
#include <cstdint>
#include <list>
#include <string_view>
#include <utility>

#include "kernels/EPIC_Node.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Vectors = Tpetra::MultiVector<double>;
namespace tools = Kokkos::Tools::Experimental;

/// Kokkos keeps a header in front of each array, which the host reads. Its hooks give the header's address,
/// and the size without it.
constexpr std::size_t headerBytes = 128;

struct Array {
  std::string name;
  const char* first;
  std::size_t bytes;
  bool isCallers = false;
  bool isOpen = false;

  bool holds(const void* address) const { return first <= address && address < first + bytes; }

  void setOpen(bool open) {
    const auto page = static_cast<std::size_t>(getpagesize());
    void* start = const_cast<char*>(first);
    std::size_t length = bytes;
    isOpen = open;
    if (std::align(page, page, start, length) != nullptr)
      mprotect(start, length - length % page, open ? PROT_READ | PROT_WRITE : PROT_NONE);
  }
};

std::list<Array> arrays;
std::set<std::string> breaches;
std::size_t largestTransfer = 0;
epic::test::DeviceWatch::Calls calls;
/// Kernels and copies that have begun and not ended.
int deviceWork = 0;
struct sigaction earlierHandler;

Array* arrayAt(const void* address) {
  const auto found =
      std::find_if(arrays.begin(), arrays.end(), [&](const Array& a) { return a.holds(address); });
  return found != arrays.end() ? &*found : nullptr;
}

void close(Array array) {
  arrays.emplace_back(std::move(array)).setOpen(false);
}

bool startsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

/// The name is part of a library's, or of a function's as the linker knows it.
bool isCalledFrom(std::string_view name) {
  const auto hasName = [&](const char* text) {
    return text != nullptr && std::string_view(text).find(name) != std::string::npos;
  };
  std::array<void*, 32> frames{};
  const int count = backtrace(frames.data(), frames.size());
  return std::any_of(frames.begin(), frames.begin() + count, [&](void* frame) {
    Dl_info place;
    return dladdr(frame, &place) != 0 && (hasName(place.dli_fname) || hasName(place.dli_sname));
  });
}

/// Kokkos Kernels has plain loops for a host where it has kernels for a GPU. In Trilinos 16, those of its
/// product lie in Tpetra's library.
bool mayTouchDevice() {
  return deviceWork > 0 || isCalledFrom("kokkoskernels") || isCalledFrom("KokkosSparse4spmv") ||
         (epic::detail::assumesMpiReadsDevice<Tpetra::Details::Behavior>() && isCalledFrom("libmpi"));
}

void onTouch(int /*signal*/, siginfo_t* info, void* /*context*/) {
  Array* array = arrayAt(info->si_addr);
  if (array == nullptr) {
    sigaction(SIGSEGV, &earlierHandler, nullptr);
    return;
  }
  if (!mayTouchDevice()) breaches.insert("the host touched " + array->name);
  array->setOpen(true);
}

void endDeviceWork() {
  if (--deviceWork > 0) return;
  for (Array& array : arrays) {
    if (array.isOpen) array.setOpen(false);
  }
}

void onKernel(const char* label, std::uint32_t /*device*/, std::uint64_t* isOnDevice) {
  *isOnDevice = startsWith(label, "EPIC::host::") ? 0 : 1;
  deviceWork += static_cast<int>(*isOnDevice);
  calls.launches += static_cast<int>(*isOnDevice);
}

void afterKernel(std::uint64_t isOnDevice) {
  if (isOnDevice != 0) endDeviceWork();
}

void onCopy(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* to,
            Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* from,
            std::uint64_t bytes) {
  ++deviceWork;
  if (arrayAt(from) == nullptr || arrayAt(to) != nullptr) return;
  largestTransfer = std::max(largestTransfer, bytes);
  ++calls.copiesToHost;
}

/// Tpetra's arrays stay open, as on a host they are their own mirrors.
void onAllocation(Kokkos_Profiling_SpaceHandle /*space*/, const char* label, const void* start,
                  std::uint64_t bytes) {
  const bool isOnDevice =
      startsWith(label, "EPIC") && !startsWith(label, "EPIC::host::") && !startsWith(label, "EPIC::tpetra::");
  if (isOnDevice && bytes > 0) close({label, static_cast<const char*>(start) + headerBytes, bytes});
}

void onRelease(Kokkos_Profiling_SpaceHandle /*space*/, const char* /*label*/, const void* start,
               std::uint64_t /*bytes*/) {
  Array* array = arrayAt(static_cast<const char*>(start) + headerBytes);
  if (array == nullptr) return;
  array->setOpen(true);
  arrays.remove_if([&](const Array& other) { return &other == array; });
}

void setCallbacks(bool on) {
  tools::set_begin_parallel_for_callback(on ? onKernel : nullptr);
  tools::set_begin_parallel_reduce_callback(on ? onKernel : nullptr);
  tools::set_begin_parallel_scan_callback(on ? onKernel : nullptr);
  tools::set_end_parallel_for_callback(on ? afterKernel : nullptr);
  tools::set_end_parallel_reduce_callback(on ? afterKernel : nullptr);
  tools::set_end_parallel_scan_callback(on ? afterKernel : nullptr);
  tools::set_begin_deep_copy_callback(on ? onCopy : nullptr);
  tools::set_end_deep_copy_callback(on ? endDeviceWork : nullptr);
  tools::set_allocate_data_callback(on ? onAllocation : nullptr);
  tools::set_deallocate_data_callback(on ? onRelease : nullptr);
}

template <class View>
void holdView(const View& view, const std::string& name) {
  close({name, reinterpret_cast<const char*>(view.data()), view.span() * sizeof(*view.data()), true});
}

template <class View>
View asHostView(const View& view) {
  ++calls.copiesToHost;
  largestTransfer = std::max(largestTransfer, view.extent(0) * sizeof(double));
  const Array* array = view.size() > 0 ? arrayAt(view.data()) : nullptr;
  if (array != nullptr && array->isCallers) breaches.insert("a host view was taken of " + array->name);
  return view;
}

template <class View>
auto asHostArray(const View& view) {
  using Result = Teuchos::ArrayRCP<typename View::value_type>;
  return view.size() == 0 ? Result() : Result(asHostView(view).data(), 0, view.extent(0), false);
}

}  // namespace

// These take the place of Tpetra's own, for Trilinos' libraries too. On a host the two views are the same.
template <>
Matrix::local_matrix_host_type Matrix::getLocalMatrixHost() const {
  const auto local = getLocalMatrixDevice();
  asHostView(local.values);
  return local;
}

template <>
Vectors::dual_view_type::t_host::const_type Vectors::getLocalViewHost(
    Tpetra::Access::ReadOnlyStruct access) const {
  return asHostView(getLocalViewDevice(access));
}

template <>
Vectors::dual_view_type::t_host Vectors::getLocalViewHost(Tpetra::Access::ReadWriteStruct access) {
  return asHostView(getLocalViewDevice(access));
}

template <>
Vectors::dual_view_type::t_host Vectors::getLocalViewHost(Tpetra::Access::OverwriteAllStruct access) {
  return asHostView(getLocalViewDevice(access));
}

template <>
Teuchos::ArrayRCP<const double> Vectors::getData(std::size_t j) const {
  return asHostArray(getVector(j)->getLocalViewDevice(Tpetra::Access::ReadOnly));
}

template <>
Teuchos::ArrayRCP<double> Vectors::getDataNonConst(std::size_t j) {
  return asHostArray(getVectorNonConst(j)->getLocalViewDevice(Tpetra::Access::ReadWrite));
}

namespace epic::test {

DeviceWatch::DeviceWatch() {
  isCalledFrom("");  // The first call loads a library, which a signal's handler must not.
  struct sigaction handler {};
  handler.sa_sigaction = onTouch;
  handler.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &handler, &earlierHandler);
  setCallbacks(true);
  breaches.clear();
  detail::simulatesDevice = true;
}

DeviceWatch::~DeviceWatch() {
  detail::simulatesDevice = false;
  setCallbacks(false);
  for (Array& array : arrays) array.setOpen(true);
  arrays.clear();
  sigaction(SIGSEGV, &earlierHandler, nullptr);
}

void DeviceWatch::hold(const Matrix& matrix, const std::string& name) {
  const auto local = matrix.getLocalMatrixDevice();
  holdView(local.values, name);
  holdView(local.graph.entries, "the columns of " + name);
}

void DeviceWatch::hold(const Vectors& vectors, const std::string& name) {
  holdView(vectors.getLocalViewDevice(Tpetra::Access::ReadOnly), name);
}

std::set<std::string> DeviceWatch::takeBreaches() {
  return std::exchange(breaches, {});
}

DeviceWatch::Calls DeviceWatch::takeCalls() {
  return std::exchange(calls, {});
}

std::size_t DeviceWatch::takeLargestTransfer() {
  return std::exchange(largestTransfer, 0);
}

}  // namespace epic::test
