#include "EPIC_Messages.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

namespace epic::driver {
namespace {

TEST(Messages, KnowTheWordsOfEachKokkosForAFailedAllocation) {
  for (const char* words : {R"(Kokkos failed to allocate memory for label "V".)",
                            R"(Kokkos ERROR: Cuda memory space failed to allocate 4.2 GiB (label="V").)"}) {
    EXPECT_TRUE(meansOutOfMemory(std::runtime_error(words))) << words;
  }
  EXPECT_FALSE(meansOutOfMemory(std::runtime_error("MueLu failed to allocate the rows to ranks")));
}

}  // namespace
}  // namespace epic::driver
