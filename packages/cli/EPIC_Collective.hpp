// Keeps the ranks in step around files, signals and errors.
#pragma once

#include <mpi.h>
#include <Teuchos_Comm.hpp>

#include <functional>
#include <string>

namespace epic::cli {

using Comm = Teuchos::Comm<int>;

/// Runs `task` on rank 0 and gives every rank its result. If it throws, every rank throws
/// std::invalid_argument with its message.
std::string onRankZero(const Comm& comm, const std::function<std::string()>& task);

bool onAnyRank(const Comm& comm, bool condition);

/// For an exception that may have been thrown on some ranks only, while the others wait in a collective.
class FailureBarrier {
 public:
  FailureBarrier();
  ~FailureBarrier();
  FailureBarrier(const FailureBarrier&) = delete;
  FailureBarrier& operator=(const FailureBarrier&) = delete;

  /// Prints the message once if all ranks arrive within a few seconds. If not, prints it and aborts the job.
  void report(const std::string& message, int exitStatus) const;

 private:
  /// A copy of the world, on which no other collective can be pending.
  MPI_Comm comm_ = MPI_COMM_NULL;
};

}  // namespace epic::cli
