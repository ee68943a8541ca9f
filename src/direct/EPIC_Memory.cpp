#include "EPIC_Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <limits>

#include "EPIC_Factorization.hpp"
#include "support/EPIC_ControlGroups.hpp"
#include "support/EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kiBPerMiB = 1024;

/// OpenBLAS maps 128 MiB at its first call, and never returns if it cannot. The stack and MPI need a little
/// too.
constexpr double addressSpaceReserve = 144;

/// The files of one version of control groups.
struct GroupFiles {
  const char* limit;
  const char* usage;
  /// The keys in memory.stat of the file cache, which counts as used but gives way.
  const char* activeCache;
  const char* inactiveCache;
};
constexpr GroupFiles version1{"/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_active_file ",
                              "total_inactive_file "};
constexpr GroupFiles version2{"/memory.max", "/memory.current", "active_file ", "inactive_file "};

double leftInGroups(const std::string& root) {
  double left = unlimited;
  for (const auto& [folder, isVersion1] : controlGroups("memory", root)) {
    const GroupFiles& files = isVersion1 ? version1 : version2;
    if (const auto limit = readNumber(folder + files.limit)) {
      const double cache = readNumber(folder + "/memory.stat", files.activeCache).value_or(0) +
                           readNumber(folder + "/memory.stat", files.inactiveCache).value_or(0);
      left = std::min(left, (*limit - readNumber(folder + files.usage).value_or(0) + cache) / bytesPerMiB);
    }
  }
  return left;
}

double leftInSystem(const std::string& root) {
  if (const auto available = readNumber(root + "/proc/meminfo", "MemAvailable:"))
    return *available / kiBPerMiB;
  // Where the system does not say what is in use, assume half.
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) / bytesPerMiB / 2
                   : unlimited;
}

double leftUnderLimit(decltype(RLIMIT_AS) resource, const char* usageKey) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  const double used = readNumber("/proc/self/status", usageKey).value_or(0) / kiBPerMiB;
  return static_cast<double>(limit.rlim_cur) / bytesPerMiB - used - addressSpaceReserve;
}

double leftUnderLimits() {
  return std::max(0.0,
                  std::min(leftUnderLimit(RLIMIT_AS, "VmSize:"), leftUnderLimit(RLIMIT_DATA, "VmData:")));
}

}  // namespace

double memoryLeftOnNode(const std::string& root) {
  return std::max(0.0, std::min(leftInSystem(root), leftInGroups(root)));
}

double memoryLeftToProcess() {
  return std::min(memoryLeftOnNode(), leftUnderLimits());
}

double availableMemory(const Teuchos::Comm<int>& comm) {
  const double own = std::min(memoryLeftOnNode() / ranksOnThisMachine(comm)->getSize(), leftUnderLimits());
  double least = own;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, 1, &own, &least);
  return least;
}

}  // namespace epic::detail
