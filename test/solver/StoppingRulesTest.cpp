#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "solver/verify/EPIC_StoppingRules.hpp"

namespace epic::detail::rules {
namespace {

Surroundings<double> among(const std::vector<double>& values, int wanted, bool hasEntries = true) {
  RowFacts rows;
  rows.hasEntries = hasEntries;
  return {values, wanted, 4, rows};
}

TEST(ToleranceRule, IsLobpcgsMeasureOrThatOverTheMass) {
  const Measurement<double> pair{-2, 6e-9, 8e-9, 3, 5e-9};
  EXPECT_DOUBLE_EQ(userResidual<double>(pair, {}, {0, true, false}, false, false), 3e-9);
  EXPECT_DOUBLE_EQ(userResidual<double>(pair, 10.0, {0, false, true}, false, false), 8e-9);
  EXPECT_DOUBLE_EQ(userResidual<double>(pair, {}, {0, true, false}, true, false), 1e-9);
  EXPECT_DOUBLE_EQ(userResidual<double>(pair, 10.0, {0, true, false}, true, true), 5e-10);
}

TEST(WeighedRule, AsksLessUnderAMeasureThatHasUnits) {
  EXPECT_DOUBLE_EQ(weighedGoal<double>(2, {}, {1e-8}, true), 2e-8);
  EXPECT_DOUBLE_EQ(weighedGoal<double>(2, {}, {1e-8}, false), 2e-4);
  EXPECT_DOUBLE_EQ(weighedGoal<double>(2, {}, {1e-8, false}, false), 2e-2);
  EXPECT_DOUBLE_EQ(weighedGoal<double>(0, 5.0, {1e-8}, true), 5e-8);
}

TEST(NullRule, GoesByThePairsOwnRoundingAndNotByOtherValues) {
  const std::vector<double> penalized{1.4, 1e20};
  EXPECT_FALSE(nullReference<double>(1.4, {0, 0, 2e-16}, among(penalized, 1)));
  const std::vector<double> singular{-3e-16, 2e-16, 0.1, 0.5};
  EXPECT_EQ(nullReference<double>(2e-16, {0, 0, 4e-16}, among(singular, 2)), 0.1);
}

TEST(NullRule, TakesNoReferenceAboveThePairsOwnScale) {
  const std::vector<double> values{0, 1e20};
  EXPECT_THAT(nullReference<double>(0, {0, 0, 2 * epsilon<double>}, among(values, 1)),
              testing::Optional(2.0));
}

TEST(NullRule, RefusesAValueThatRoundingHasSwamped) {
  const std::vector<double> values{20, 50, 1e30};
  EXPECT_FALSE(nullReference<double>(20, {0, 0, 1e14}, among(values, 2)));
}

TEST(NullRule, WithoutEntriesWaitsUntilNoPenaltyCouldExplainTheValue) {
  const std::vector<double> values{0, 1e36};
  EXPECT_FALSE(vanishingReference(1.0, among(values, 1, false)));
  EXPECT_EQ(vanishingReference(1e-12, among(values, 1, false)), 1e36);
  EXPECT_FALSE(vanishingReference(1e-12, among(values, 1, true)));
}

TEST(JumpRule, TrustsASpareValueOnlyIfTheLeastIsNegative) {
  const std::vector<double> rigid{-1e-9, 2e-9, 5};
  const std::vector<double> stiff{1e-9, 2e-9, 5};
  const Rounding<double> rounding{0, 0, 1e-12};
  EXPECT_EQ(jumpReference(2e-9, rounding, among(rigid, 2)), 5);
  EXPECT_FALSE(jumpReference(2e-9, rounding, among(stiff, 2)));
  EXPECT_EQ(jumpReference(2e-9, rounding, among(stiff, 3)), 5);
}

TEST(JumpRule, GoesNoHigherThanThePairsOwnRows) {
  const std::vector<double> values{-1e20, 1};
  EXPECT_EQ(jumpReference(1.0, Rounding<double>{0, 0, 4 * epsilon<double>}, among(values, 2)), 4);
}

TEST(FloorRule, CountsTheRoundingInTheValueToo) {
  EXPECT_TRUE(isAtFloor<double>(5e-16, 1e-16, {}, nearFloor));
  EXPECT_FALSE(isAtFloor<double>(7e-16, 1e-16, {}, nearFloor));
  EXPECT_TRUE(isAtFloor<double>(7e-16, 1e-16, {0, 0, 1e-15}, nearFloor));
}

TEST(DigitRule, NeedsADigitOfTheLargestWantedValueOrNoneAtAll) {
  const std::vector<double> values{0, 10, 1e9};
  EXPECT_TRUE(leavesADigit(0.9, among(values, 2)));
  EXPECT_FALSE(leavesADigit(1.1, among(values, 2)));
  EXPECT_TRUE(leavesADigit(1e-9, among(values, 1)));
  EXPECT_FALSE(leavesADigit(1e-6, among(values, 1)));
}

TEST(ErrorEstimates, PoolTheResidualsOfACluster) {
  const std::vector<Measurement<double>> pairs{
      {1, 0, 0, 1, 3e-6}, {1 + 1e-6, 0, 0, 1, 4e-6}, {2, 0, 0, 1, 1e-6}};
  EXPECT_THAT(errorEstimates<double>(pairs, {0, 0, 1e-6}),
              testing::Pointwise(testing::DoubleNear(1e-18), {1e-5, 1e-5, 1e-5}));
}

}  // namespace
}  // namespace epic::detail::rules
