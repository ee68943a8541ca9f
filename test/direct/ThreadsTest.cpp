#include <gtest/gtest.h>

#include <thread>

#include "Factored.hpp"
#include "support/EPIC_Phase.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::test {
namespace {

/// Its top fronts have several panels, and several blocks in each direction.
const std::vector<int> cubeSides{21, 22, 23};

TEST(DirectThreads, SolveInEitherPrecisionOnAnyNumber) {
  FactorRequest inSingle;
  inSingle.single = true;
  for (const int count : {2, 7}) {
    const detail::HostThreads threads(count);
    EXPECT_LT(Factored<>(laplacian(cubeSides)).error(9), 1e-11) << count;
    EXPECT_LT(Factored<>(laplacian(cubeSides), inSingle).error(9), 1e-3) << count;
    EXPECT_LT(Factored<>(laplacian({150, 140})).error(), 1e-10) << count;
  }
}

TEST(DirectThreads, CountTheValuesBelowAShift) {
  if (!detail::Factorization<double>::canCount()) GTEST_SKIP() << "This build has no MUMPS.";
  const detail::HostThreads threads(5);
  Factored<> factored(shifted(laplacian(cubeSides), 0.77), {Purpose::Indefinite});
  EXPECT_EQ(factored.outcome.negativePivots, countBelow(laplacianEigenvalues(cubeSides), 0.77));
  EXPECT_LT(factored.error(), 1e-7);
}

TEST(DirectThreads, FactorComplexMatricesWithWideFronts) {
  const std::vector<int> sides{15, 16, 17};
  FactorRequest inSingle;
  inSingle.single = true;
  for (const int count : {1, 3}) {
    const detail::HostThreads threads(count);
    EXPECT_LT(Factored<Complex>(withPhases(laplacian(sides))).error(9), 1e-11) << count;
    EXPECT_LT(Factored<Complex>(withPhases(laplacian(sides)), inSingle).error(9), 1e-3) << count;
    if (!detail::Factorization<double>::canCount()) continue;
    Factored<Complex> inside(withPhases(shifted(laplacian(sides), 5.3)), {Purpose::Indefinite, true});
    EXPECT_TRUE(inside.outcome.single) << "The complex factor failed its check.";
    EXPECT_LT(inside.error(), 0.1) << count;
  }
}

TEST(DirectThreads, RefuseAPivotInASubtreeOrAtTheTop) {
  const detail::HostThreads threads(4);
  for (const double shift : {0.06, 3.0}) {
    EXPECT_EQ(Factored<>(shifted(laplacian(cubeSides), shift)).outcome.status, Status::NotDefinite) << shift;
  }
}

TEST(DirectThreads, RepeatTheirBitsAndLeaveAFactorThatOtherThreadsCanUse) {
  const auto made = [] {
    const detail::HostThreads threads(6);
    return Factored<>(laplacian(cubeSides));
  };
  const double alone = made().error();
  EXPECT_LT(alone, 1e-11);
  const detail::HostThreads threads(3);
  EXPECT_EQ(made().error(), alone);
}

TEST(DirectThreads, AllStopWhenTheCallerIsAsked) {
  const detail::HostThreads threads(4);
  Factored<> cube(laplacian(cubeSides));
  const std::thread::id caller = std::this_thread::get_id();
  int looks = 0;
  const detail::PhaseWatch watch([&](const char*) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    return ++looks < 2;
  });
  EXPECT_THROW(cube.factorization.factor(cube.rows, {}), detail::Interruption);
}

}  // namespace
}  // namespace epic::test
