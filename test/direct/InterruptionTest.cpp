#include <gtest/gtest.h>

#include "Factored.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::test {
namespace {

/// It is large enough for many looks, and for a front of several panels.
Factored<> watchedCube() {
  return Factored<>(laplacian({26, 26, 26}));
}

TEST(Interruption, AWatchThatGoesOnChangesNothing) {
  int looks = 0;
  const detail::PhaseWatch watch([&](const char*) { return ++looks > 0; });
  EXPECT_LT(watchedCube().error(), 1e-11);
  EXPECT_GT(looks, 4);
}

TEST(Interruption, OneRankStopsAllInTheMiddleOfAFactorisationThatCanThenBeMadeAgain) {
  Factored<> cube = watchedCube();
  for (const int asker : {0, world()->getSize() - 1}) {
    // The first look comes before the fronts.
    for (const int lastLook : {1, 2, 3}) {
      int looks = 0;
      const detail::PhaseWatch watch(
          [&](const char*) { return ++looks < lastLook || world()->getRank() != asker; });
      EXPECT_THROW(cube.factorization.factor(cube.rows, {}), detail::Interruption);
      EXPECT_TRUE(detail::PhaseWatch::hasInterrupted());
    }
  }
  cube.outcome = cube.factorization.factor(cube.rows, {});
  EXPECT_LT(cube.error(), 1e-11);
}

}  // namespace
}  // namespace epic::test
