// How many threads a front takes when it is not told.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>

#include <string>

namespace epic::driver {

/// OMP_NUM_THREADS if that is set. Otherwise this rank's share of the cores in its affinity mask, within the
/// quota. The same on all ranks. Collective; throws std::invalid_argument if the variable holds no count.
int defaultThreads(const Teuchos::Comm<int>& comm);

/// Sets "Threads" to that default unless it has a count, but to no more than a threaded Kokkos was given.
void chooseThreads(Teuchos::ParameterList& list, const Teuchos::Comm<int>& comm);

/// The cores' worth of time that the control groups allow, or infinity. `root` is where proc and sys are
/// mounted.
double coreQuota(const std::string& root = "");

}  // namespace epic::driver
