// The main() of every test program: starts MPI and Kokkos, and makes the ranks report as one.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>
#include <iostream>

#include "World.hpp"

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
  const int rank = epic::test::worldRank();
  testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  if (rank != 0) {
    delete tests.listeners().Release(tests.listeners().default_result_printer());
    tests.listeners().Append(new FailurePrinter(rank));
  }

  const int failed = epic::test::greatestInWorld(RUN_ALL_TESTS());
  const int passed = epic::test::greatestInWorld(tests.successful_test_count());
  return failed == 0 && passed == 0 && tests.skipped_test_count() > 0 ? skippedStatus : failed;
}

}  // namespace

int main(int argc, char** argv) {
#ifdef HAVE_TEUCHOS_MPI
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
#endif
  testing::InitGoogleMock(&argc, argv);
  Kokkos::initialize(argc, argv);
  const int status = runTests();
  Kokkos::finalize();
#ifdef HAVE_TEUCHOS_MPI
  MPI_Finalize();
#endif
  return status;
}
