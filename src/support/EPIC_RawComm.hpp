// What needs MPI's own handle behind a Teuchos communicator.
#pragma once

#include <Teuchos_Comm.hpp>

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace epic::detail {

#ifdef HAVE_TEUCHOS_MPI
/// A serial communicator is this process alone.
inline MPI_Comm rawComm(const Teuchos::Comm<int>& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  return mpi != nullptr ? (*mpi->getRawMpiComm())() : MPI_COMM_SELF;
}

inline bool mpiIsRunning() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}
#endif

/// Those that share this one's memory and cores. Collective; the result must not outlive `comm`.
inline Teuchos::RCP<const Teuchos::Comm<int>> ranksOnThisMachine(const Teuchos::Comm<int>& comm) {
#ifdef HAVE_TEUCHOS_MPI
  if (comm.getSize() > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(rawComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    return Teuchos::rcp(new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(machine, MPI_Comm_free)));
  }
#endif
  return Teuchos::rcpFromRef(comm);
}

}  // namespace epic::detail
