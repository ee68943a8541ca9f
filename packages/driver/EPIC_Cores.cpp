#include "EPIC_Cores.hpp"

#include "support/EPIC_ControlGroups.hpp"
#include "support/EPIC_RawComm.hpp"
#include "support/EPIC_Threads.hpp"

#include <sched.h>
#include <Kokkos_Core.hpp>
#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace epic::driver {
namespace {

constexpr const char* variable = "OMP_NUM_THREADS";
constexpr int unset = 0;
constexpr int senseless = -1;

/// A list has a count for each level of nesting, of which the first is ours.
int threadsOfEnvironment() {
  const char* given = std::getenv(variable);
  std::istringstream text(given != nullptr ? given : "");
  if ((text >> std::ws).eof()) {
    return unset;
  }
  int count = 0;
  char separator = ',';
  const bool isNumber = static_cast<bool>(text >> count);
  text >> separator;
  return isNumber && separator == ',' && count >= 1 && count <= detail::mostThreads ? count : senseless;
}

/// 1 for each core that this thread may run on.
std::vector<int> affinityMask() {
  std::vector<int> mask(CPU_SETSIZE);
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) != 0) {
    // The machine has more cores than the set holds.
    return std::vector<int>(CPU_SETSIZE, 1);
  }
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    mask[core] = CPU_ISSET(core, &cores) ? 1 : 0;
  }
  return mask;
}

/// A core counts for as much less as it has ranks that may run on it.
int shareOfCores(const Teuchos::Comm<int>& comm) {
  const auto machine = detail::ranksOnThisMachine(comm);
  const std::vector<int> own = affinityMask();
  std::vector<int> sharers(own.size());
  Teuchos::reduceAll(*machine, Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(), sharers.data());
  double share = 0;
  for (std::size_t core = 0; core < own.size(); ++core) {
    share += own[core] != 0 ? 1.0 / sharers[core] : 0;
  }
  constexpr double rounding = 1e-9;
  return std::max(1, static_cast<int>(std::min(share, coreQuota() / machine->getSize()) + rounding));
}

}  // namespace

double coreQuota(const std::string& root) {
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [folder, isVersion1] : detail::controlGroups("cpu", root)) {
    double quota = 0;
    double period = 0;
    if (isVersion1) {
      quota = detail::readNumber(folder + "/cpu.cfs_quota_us").value_or(0);
      period = detail::readNumber(folder + "/cpu.cfs_period_us").value_or(0);
    } else {
      std::ifstream(folder + "/cpu.max") >> quota >> period;
    }
    if (quota > 0 && period > 0) {
      least = std::min(least, quota / period);
    }
  }
  return least;
}

int defaultThreads(const Teuchos::Comm<int>& comm) {
  const int share = shareOfCores(comm);
  const int given = threadsOfEnvironment();
  int least = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, given == unset ? share : given, Teuchos::outArg(least));
  if (least == senseless) {
    throw std::invalid_argument(
        std::string(variable) + " must be a whole number from 1 to " + std::to_string(detail::mostThreads) +
        (given == senseless ? ", but is \"" + std::string(std::getenv(variable)) + '"' : " on every rank"));
  }
  return least;
}

void chooseThreads(Teuchos::ParameterList& list, const Teuchos::Comm<int>& comm) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  const int given = list.get("Threads", 0);
  if (given != 0) {
    return;
  }
  const int limit = Host::name() == std::string("Serial") ? detail::mostThreads : Host().concurrency();
  list.set("Threads", std::min(defaultThreads(comm), limit));
}

}  // namespace epic::driver
