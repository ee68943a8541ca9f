// MPI for a solver that is a guest in another program, which may or may not use MPI itself.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <optional>

namespace epic::driver {

/// Call it before MPI starts. With no launcher, Open MPI would start a daemon, probe for networks, take over
/// the fatal signals, and make a directory that another lone process may remove at the same moment.
void keepOpenMpiToItselfIfAlone();

/// The communicator with that Fortran handle, or without one this process alone. MUMPS and MueLu need MPI
/// even then, so it is started if nobody has done so, and ended with the process.
Teuchos::RCP<const Teuchos::Comm<int>> guestComm(std::optional<int> handle);

}  // namespace epic::driver
