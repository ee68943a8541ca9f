// Where the kernels run. All that depends on it is compiled once for each node that Tpetra instantiates, into
// the namespace EPIC_NODE. Code that says nothing gets the default node's.
#pragma once

#include <Kokkos_Core.hpp>

#if __has_include(<TpetraCore_config.h>)
#include <TpetraCore_config.h>
#endif

#include <type_traits>

#ifndef EPIC_NODE
#define EPIC_NODE default_node
#endif

namespace epic::detail {
namespace EPIC_NODE {

// Tpetra may be built for fewer spaces than Kokkos.
#if defined(EPIC_NODE_SPACE)
using ExecutionSpace = Kokkos::EPIC_NODE_SPACE;
#elif !defined(TPETRACORE_CONFIG_H) || defined(HAVE_TPETRA_INST_CUDA) || defined(HAVE_TPETRA_INST_HIP) || \
    defined(HAVE_TPETRA_INST_SYCL)
using ExecutionSpace = Kokkos::DefaultExecutionSpace;
#elif defined(HAVE_TPETRA_INST_OPENMP) || defined(HAVE_TPETRA_INST_PTHREAD)
using ExecutionSpace = Kokkos::DefaultHostExecutionSpace;
#else
using ExecutionSpace = Kokkos::Serial;
#endif

using MemorySpace = ExecutionSpace::memory_space;
inline constexpr bool runsOnHost = std::is_same_v<MemorySpace, Kokkos::HostSpace>;
using HostExecutionSpace = std::conditional_t<runsOnHost, ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;

/// Makes a host take every path of a GPU, so that a test can hold those to its rules. Set between solves.
inline bool simulatesDevice = false;

/// The kernels' memory is not for the host to touch.
inline bool usesDevice() {
  return !runsOnHost || simulatesDevice;
}

}  // namespace EPIC_NODE

using namespace EPIC_NODE;

}  // namespace epic::detail
