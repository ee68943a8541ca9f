#include "EPIC_Cores.hpp"

#include <gmock/gmock.h>
#include <sched.h>
#include <unistd.h>

#include <Teuchos_DefaultComm.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace epic::driver {
namespace {

int threadsWith(const char* value) {
  setenv("OMP_NUM_THREADS", value, 1);
  return defaultThreads(*Teuchos::DefaultComm<int>::getComm());
}

TEST(Cores, TheEnvironmentNamesTheCount) {
  EXPECT_EQ(threadsWith("5"), 5);
  EXPECT_EQ(threadsWith(" 3 "), 3);
  EXPECT_EQ(threadsWith("4,2"), 4);
}

TEST(Cores, ASenselessCountIsNamed) {
  for (const char* value : {"0", "-2", "many", "2.5", "99999999999"}) {
    EXPECT_THAT([&] { threadsWith(value); }, testing::ThrowsMessage<std::invalid_argument>(
                                                 testing::HasSubstr('"' + std::string(value) + '"')));
  }
}

TEST(Cores, RanksOnOneMachineShareTheirMask) {
  cpu_set_t mask;
  ASSERT_EQ(sched_getaffinity(0, sizeof(mask), &mask), 0);
  const double cores = std::min<double>(CPU_COUNT(&mask), coreQuota());
  const int ranks = Teuchos::DefaultComm<int>::getComm()->getSize();
  EXPECT_EQ(threadsWith(""), std::max(1, static_cast<int>(cores / ranks)));
}

class Quota : public testing::Test {
 protected:
  ~Quota() override { std::filesystem::remove_all(root_); }

  void write(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file) << text;
  }

  double quota() const { return coreQuota(root_.string()); }

 private:
  std::filesystem::path root_ = testing::TempDir() + "epic-quota-" + std::to_string(getpid());
};

TEST_F(Quota, IsTheLeastOfAGroupAndThoseAboveIt) {
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  EXPECT_TRUE(std::isinf(quota()));
  write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  write("sys/fs/cgroup/cpu.max", "800000 100000\n");
  EXPECT_EQ(quota(), 2.5);
}

TEST_F(Quota, IsReadFromTheFirstVersionToo) {
  write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "150000\n");
  write("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(quota(), 3);
}

}  // namespace
}  // namespace epic::driver
