#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>

#include <filesystem>
#include <fstream>

#include "Factored.hpp"
#include "direct/EPIC_Memory.hpp"

namespace epic::test {
namespace {

/// A folder that stands for the root of the file system.
class SystemFiles : public testing::Test {
 protected:
  void SetUp() override { write("proc/meminfo", "MemTotal: 16777216 kB\nMemAvailable:    8388608 kB\n"); }
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories((root_ / path).parent_path());
    std::ofstream(root_ / path) << text;
  }
  void writeMiB(const std::string& path, long long size, const std::string& key = "") const {
    write(path, key + std::to_string(size << 20U) + "\n");
  }
  double left() const { return detail::memoryLeftOnNode(root_.string()); }

 private:
  std::filesystem::path root_ = testing::TempDir() + "epic-memory-" + std::to_string(getpid());
};

TEST_F(SystemFiles, WithNoGroupTheSystemDecides) {
  EXPECT_EQ(left(), 8192);
}

TEST_F(SystemFiles, AGroupAboveLimitsTheJobAndItsCacheIsFree) {
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/memory.max", "max\n");
  writeMiB("sys/fs/cgroup/job/memory.max", 1000);
  writeMiB("sys/fs/cgroup/job/memory.current", 700);
  writeMiB("sys/fs/cgroup/job/memory.stat", 200, "anon 5\ninactive_file ");
  EXPECT_EQ(left(), 500);
}

TEST_F(SystemFiles, AContainerSeesItsVersion1GroupAtTheTop) {
  write("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n");
  writeMiB("sys/fs/cgroup/memory/memory.limit_in_bytes", 2048);
  writeMiB("sys/fs/cgroup/memory/memory.usage_in_bytes", 48);
  EXPECT_EQ(left(), 2000);
}

/// As ulimit -v, with so many MiB beyond those in use, on the last rank.
class AddressSpaceLimit {
 public:
  explicit AddressSpaceLimit(rlim_t extra) {
    getrlimit(RLIMIT_AS, &saved_);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlimit lower{pages * sysconf(_SC_PAGESIZE) + (extra << 20U), saved_.rlim_max};
    if (world()->getRank() == world()->getSize() - 1) setrlimit(RLIMIT_AS, &lower);
  }
  AddressSpaceLimit(const AddressSpaceLimit&) = delete;
  AddressSpaceLimit& operator=(const AddressSpaceLimit&) = delete;
  ~AddressSpaceLimit() { setrlimit(RLIMIT_AS, &saved_); }

 private:
  rlimit saved_{};
};

TEST(Memory, WhatIsAvailableFollowsTheTightestRank) {
  EXPECT_GT(detail::availableMemory(*world()), 0);
  const AddressSpaceLimit limit(300);
  EXPECT_LT(detail::availableMemory(*world()), 300);
}

TEST(Memory, AFactorThatDoesNotFitIsAStatusOnAllRanks) {
  const DistributedRows<> rows(laplacian({24, 24, 24}));
  detail::Factorization<double> factorization(rows.numbering);
  ASSERT_TRUE(factorization.analyse(rows));
  {
    const AddressSpaceLimit limit(64);
    EXPECT_EQ(factorization.factor(rows, {}).status, Status::OutOfMemory);
  }
  EXPECT_EQ(factorization.factor(rows, {}).status, Status::Done);
}

}  // namespace
}  // namespace epic::test
