#include "EPIC_Collective.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <array>
#include <chrono>
#include <iostream>
#include <stdexcept>
#include <thread>

namespace epic::cli {

std::string onRankZero(const Comm& comm, const std::function<std::string()>& task) {
  std::string text;
  bool failed = false;
  if (comm.getRank() == 0) {
    try {
      text = task();
    } catch (const std::exception& error) {
      text = error.what();
      failed = true;
    }
  }
  std::array<int, 2> header{static_cast<int>(text.size()), failed ? 1 : 0};
  Teuchos::broadcast<int, int>(comm, 0, 2, header.data());
  text.resize(header[0]);
  Teuchos::broadcast<int, char>(comm, 0, header[0], text.data());
  if (header[1] != 0) {
    throw std::invalid_argument(text);
  }
  return text;
}

bool onAnyRank(const Comm& comm, bool condition) {
  const int own = condition ? 1 : 0;
  int any = 0;
  Teuchos::reduceAll<int, int>(comm, Teuchos::REDUCE_MAX, 1, &own, &any);
  return any != 0;
}

FailureBarrier::FailureBarrier() {
  MPI_Comm_dup(MPI_COMM_WORLD, &comm_);
}

FailureBarrier::~FailureBarrier() {
  MPI_Comm_free(&comm_);
}

void FailureBarrier::report(const std::string& message, int exitStatus) const {
  using namespace std::chrono_literals;
  int rank = 0;
  MPI_Comm_rank(comm_, &rank);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm_, &request);
  const auto deadline = std::chrono::steady_clock::now() + 20s;
  int allArrived = 0;
  while (allArrived == 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
    MPI_Test(&request, &allArrived, MPI_STATUS_IGNORE);
  }
  if (allArrived == 0) {
    std::cerr << "epic: on rank " + std::to_string(rank) + ": " + message + "\n";
    MPI_Abort(MPI_COMM_WORLD, exitStatus);
  }
  if (rank == 0) {
    std::cerr << "epic: " + message + "\n";
  }
}

}  // namespace epic::cli
