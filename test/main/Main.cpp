// The main() of every test program: starts MPI and Kokkos, and makes the ranks report as one.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <mpi.h>

#include <Kokkos_Core.hpp>
#include <iostream>

namespace {

constexpr int skippedStatus = 77;

/// Stands in for the usual printer on all ranks but the first.
class FailurePrinter : public testing::EmptyTestEventListener {
 public:
  explicit FailurePrinter(int rank) : rank_(rank) {}

  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed()) {
      std::cerr << "[ rank " << rank_ << " ] " << result << std::flush;
    }
  }

 private:
  int rank_;
};

int runTests() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  if (rank != 0) {
    delete tests.listeners().Release(tests.listeners().default_result_printer());
    tests.listeners().Append(new FailurePrinter(rank));
  }

  int failed = RUN_ALL_TESTS();
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  int passed = tests.successful_test_count();
  MPI_Allreduce(MPI_IN_PLACE, &passed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return failed == 0 && passed == 0 && tests.skipped_test_count() > 0 ? skippedStatus : failed;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  testing::InitGoogleMock(&argc, argv);
  Kokkos::initialize(argc, argv);
  const int status = runTests();
  Kokkos::finalize();
  MPI_Finalize();
  return status;
}
