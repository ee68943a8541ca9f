#include "EPIC_Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

#include "../support/EPIC_RawComm.hpp"
#include "EPIC_Factorization.hpp"

namespace epic::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kiBPerMiB = 1024;

/// OpenBLAS maps 128 MiB at its first call, and never returns if it cannot. The stack and MPI need a little
/// too.
constexpr double addressSpaceReserve = 144;

/// The number after the key that starts a line; with no key, the number that starts the file.
std::optional<double> readNumber(const std::string& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.compare(0, key.size(), key) != 0) continue;
    double number = 0;
    if (std::istringstream(line.substr(key.size())) >> number) return number;
  }
  return {};
}

/// The files of one version of control groups.
struct GroupFiles {
  const char* mount;
  const char* limit;
  const char* usage;
  /// The keys in memory.stat of the file cache, which counts as used but gives way.
  const char* activeCache;
  const char* inactiveCache;
};
constexpr GroupFiles version1{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
                              "total_active_file ", "total_inactive_file "};
constexpr GroupFiles version2{"/sys/fs/cgroup", "/memory.max", "/memory.current", "active_file ",
                              "inactive_file "};

/// The least that this group or one above it has left.
double leftInGroup(const std::string& root, const GroupFiles& files, std::string group) {
  double left = unlimited;
  while (true) {
    const std::string folder = root + files.mount + group;
    if (const auto limit = readNumber(folder + files.limit)) {
      const double cache = readNumber(folder + "/memory.stat", files.activeCache).value_or(0) +
                           readNumber(folder + "/memory.stat", files.inactiveCache).value_or(0);
      left = std::min(left, (*limit - readNumber(folder + files.usage).value_or(0) + cache) / bytesPerMiB);
    }
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return left;
    group.erase(slash);
  }
}

double leftInGroups(const std::string& root) {
  double left = unlimited;
  std::ifstream file(root + "/proc/self/cgroup");
  // A line is number:controllers:path, and version 2 names no controllers.
  for (std::string number, controllers, path;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (controllers.empty()) left = std::min(left, leftInGroup(root, version2, path));
    if (controllers.find("memory") != std::string::npos)
      left = std::min(left, leftInGroup(root, version1, path));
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

int ranksOnThisNode([[maybe_unused]] const Teuchos::Comm<int>& comm) {
  int ranks = 1;
#ifdef HAVE_TEUCHOS_MPI
  if (comm.getSize() == 1) return ranks;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(rawComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &ranks);
  MPI_Comm_free(&node);
#endif
  return ranks;
}

}  // namespace

double memoryLeftOnNode(const std::string& root) {
  return std::max(0.0, std::min(leftInSystem(root), leftInGroups(root)));
}

double memoryLeftToProcess() {
  return std::min(memoryLeftOnNode(), leftUnderLimits());
}

double availableMemory(const Teuchos::Comm<int>& comm) {
  const double own = std::min(memoryLeftOnNode() / ranksOnThisNode(comm), leftUnderLimits());
  double least = own;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, 1, &own, &least);
  return least;
}

}  // namespace epic::detail
