// The ranks that a test program runs on, with or without MPI. It needs none of Teuchos' libraries.
#pragma once

#include <Teuchos_config.h>
#ifdef HAVE_TEUCHOS_MPI
#include <mpi.h>
#endif

namespace epic::test {

inline int worldRank() {
  int rank = 0;
#ifdef HAVE_TEUCHOS_MPI
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
#endif
  return rank;
}

inline int greatestInWorld(int value) {
#ifdef HAVE_TEUCHOS_MPI
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
#endif
  return value;
}

/// Collective.
inline int worldSize() {
  return greatestInWorld(worldRank()) + 1;
}

}  // namespace epic::test
