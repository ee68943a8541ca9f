#include "MessageCounts.hpp"

#include <mpi.h>

namespace {
epic::test::MessageCounts countsSoFar;
}

epic::test::MessageCounts epic::test::messageCounts() {
  return countsSoFar;
}

extern "C" {

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  ++countsSoFar.allReduces;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

int MPI_Iallreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm,
                   MPI_Request* request) {
  ++countsSoFar.allReduces;
  ++countsSoFar.agreements;
  return PMPI_Iallreduce(in, out, count, type, op, comm, request);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  ++countsSoFar.broadcasts;
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Alltoallv(const void* in, const int* sent, const int* starts, MPI_Datatype type, void* out,
                  const int* received, const int* places, MPI_Datatype outType, MPI_Comm comm) {
  ++countsSoFar.allToAlls;
  return PMPI_Alltoallv(in, sent, starts, type, out, received, places, outType, comm);
}

int MPI_Send(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
  ++countsSoFar.sends;
  return PMPI_Send(data, count, type, rank, tag, comm);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request* request) {
  ++countsSoFar.sends;
  return PMPI_Isend(data, count, type, rank, tag, comm, request);
}
}
