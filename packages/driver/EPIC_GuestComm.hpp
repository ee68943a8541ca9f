// Starts MPI for the fronts, where Trilinos has it: for the command, and for a guest in another program.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <optional>

namespace epic::driver {

/// MPI runs while this lives. Other threads may run beside the one that made it, and must not call MPI.
class MpiSession {
 public:
  MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();
};

/// The communicator with that Fortran handle, or without one this process alone. MUMPS and MueLu need MPI
/// even then, so it is started if nobody has done so, and ended with the process.
Teuchos::RCP<const Teuchos::Comm<int>> guestComm(std::optional<int> handle);

}  // namespace epic::driver
