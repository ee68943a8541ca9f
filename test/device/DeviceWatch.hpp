// Holds a solve on the host to the rules of a GPU without unified memory.
#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>

#include <cstddef>
#include <set>
#include <string>

namespace epic::test {

/// While it lives, the library takes a GPU's paths, and its arrays are closed to all but kernels and copies.
/// There is one at a time.
class DeviceWatch {
 public:
  DeviceWatch();
  DeviceWatch(const DeviceWatch&) = delete;
  DeviceWatch& operator=(const DeviceWatch&) = delete;
  ~DeviceWatch();

  /// As if the caller held a device view: closes the arrays too, and forbids a host view.
  static void hold(const Tpetra::CrsMatrix<double>& matrix, const std::string& name);
  static void hold(const Tpetra::MultiVector<double>& vectors, const std::string& name);

  /// Each says what was done to which array.
  static std::set<std::string> takeBreaches();

  struct Calls {
    int launches = 0;
    /// The host waits for each. It does not for a small copy to the device.
    int copiesToHost = 0;
  };
  /// Since the last call.
  static Calls takeCalls();

  /// In bytes, the largest copy to the host or host view since the last call.
  static std::size_t takeLargestTransfer();
};

}  // namespace epic::test
