#include "support/EPIC_Threads.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <string>
#include <thread>

namespace epic::detail {
namespace {

/// More than any Kokkos that the tests run on is given, so these are the library's own.
constexpr int ownThreads = 37;

TEST(Threads, RunEachTaskOnceWhateverTheirNumbers) {
  for (const int count : {1, 2, 7, ownThreads}) {
    const HostThreads threads(count);
    for (int tasks = 0; tasks < 60; ++tasks) {
      std::vector<int> runs(tasks);
      runTasks(tasks, [&](int task) { ++runs[task]; });
      EXPECT_EQ(runs, std::vector<int>(tasks, 1)) << count << " threads";
    }
  }
}

TEST(Threads, RunTasksAtTheSameTime) {
  const HostThreads threads(3);
  std::atomic<int> arrived = 0;
  std::atomic<int> met = 0;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  runTasks(3, [&](int /*task*/) {
    for (++arrived; arrived < 3 && std::chrono::steady_clock::now() < deadline;) std::this_thread::yield();
    if (arrived == 3) ++met;
  });
  EXPECT_EQ(met, 3);
}

TEST(Threads, KeepShortLoopsAndInnerOnesSerial) {
  const HostThreads threads(4);
  EXPECT_EQ(rangeCount(2 * leastRowsPerThread - 1), 1);
  EXPECT_EQ(rangeCount(100 * leastRowsPerThread), 4);
  EXPECT_EQ(mapRanges(100 * leastRowsPerThread, [](IndexRange /*range*/) { return threadCount(); }),
            std::vector<int>(4, 1));
}

TEST(Threads, PassOnTheFirstFailureAndStayUsable) {
  const HostThreads threads(5);
  for (const int tasks : {5, 40}) {
    try {
      runTasks(tasks, [](int task) {
        if (task >= 2) throw std::runtime_error(std::to_string(task));
      });
      ADD_FAILURE() << "nothing was thrown";
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "2");
    }
  }
  EXPECT_EQ(countWhere(50'000, [](std::ptrdiff_t i) { return i % 5 == 0; }), 10'000);
}

TEST(Threads, GiveTheSameSumEachTime) {
  const HostThreads threads(7);
  const auto harmonic = [] {
    return sumOver<float>(100'000, [](std::ptrdiff_t i) { return 1.0F / (i + 1); });
  };
  const float first = harmonic();
  EXPECT_NEAR(first, 12.09, 0.01);
  for (int repeat = 0; repeat < 50; ++repeat) EXPECT_EQ(harmonic(), first);
}

TEST(Threads, LeaveAForkedChildAbleToFinish) {
  const auto counts = [] { return countWhere(50'000, [](std::ptrdiff_t /*i*/) { return true; }) == 50'000; };
  pid_t child = 0;
  bool isRight = false;
  {
    const HostThreads threads(ownThreads);
    ASSERT_TRUE(counts());
    child = fork();
    isRight = counts();
  }
  if (child == 0) _exit(isRight ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace epic::detail
