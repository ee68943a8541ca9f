// MPI for a solver that is a guest in another program, which may or may not use MPI itself.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <optional>

namespace epic::driver {

/// The communicator with that Fortran handle, or without one this process alone. MUMPS and MueLu need MPI
/// even then, so it is started if nobody has done so, and ended with the process.
Teuchos::RCP<const Teuchos::Comm<int>> guestComm(std::optional<int> handle);

}  // namespace epic::driver
