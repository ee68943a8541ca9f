// The choice of T needs no matrix, only what is known of one.
#include <gtest/gtest.h>

#include <numeric>

#include "precond/choice/EPIC_Choice.hpp"
#include "precond/choice/EPIC_CostModel.hpp"
#include "precond/choice/EPIC_MovingShift.hpp"
#include "precond/multigrid/EPIC_MultigridPlan.hpp"

namespace epic::detail {
namespace {

using Action = Decision::Action;

/// Quadratic tetrahedra.
Situation solidOf(double rows) {
  Situation situation;
  PencilTraits& traits = situation.traits;
  traits.rows = rows;
  traits.entries = traits.massEntries = 75 * rows;
  traits.epsilon = 2.2e-16;
  traits.scalarBytes = 8;
  traits.usable = true;
  traits.massIsDiagonal = false;
  traits.scale = traits.upperBound = 1e6;
  traits.lowerBound = -1e6;
  traits.meanCoupling = 5;
  traits.growth = 6;
  traits.unknownsPerNode = 3;
  situation.target.nev = 20;
  situation.memoryBudget = 8192;
  return situation;
}

TEST(Choice, OrdersAMiddlingSolidAndThenFactorsItInSinglePrecision) {
  Situation situation = solidOf(1.5e5);
  EXPECT_EQ(chooseFirst(situation).action, Action::Analyse);
  situation.factorSize = FactorSize{1e8, 1e11, 3000};
  const Plan plan = chooseFirst(situation).plan;
  EXPECT_EQ(plan.kind, Kind::Cholesky);
  EXPECT_TRUE(plan.single);
}

TEST(Choice, PrefersMultigridOnAGpuToAFactorOnOneOfItsHostsCores) {
  Situation situation = solidOf(1.5e5);
  situation.factorSize = FactorSize{1e8, 1e11, 3000};
  situation.traits.usesDevice = true;
  EXPECT_EQ(chooseFirst(situation).plan.kind, Kind::Multigrid);
}

TEST(Choice, WidensTheStepsOfAGpuThatWaitsForLaunches) {
  const auto width = [](double rows, bool usesDevice) {
    Situation situation = solidOf(rows);
    situation.traits.usesDevice = usesDevice;
    return chooseWidth(situation, Plan{Kind::Multigrid});
  };
  EXPECT_EQ(width(1e4, true), 8);
  EXPECT_EQ(width(1e7, true), 1);
  EXPECT_EQ(width(1e4, false), 1);
}

TEST(CostModel, ThreadsShortenAFactorButNotMueLusSetUp) {
  PencilTraits traits = solidOf(1.5e5).traits;
  const CostModel one(traits);
  traits.threads = 16;
  const CostModel many(traits);
  const FactorSize size{1e8, 1e11, 3000};
  for (const double gain : {one.setUp({Kind::Cholesky}, size) / many.setUp({Kind::Cholesky}, size),
                            one.apply({Kind::Cholesky}, size, 4) / many.apply({Kind::Cholesky}, size, 4)}) {
    EXPECT_GT(gain, 2);
    EXPECT_LT(gain, 16);
  }
  EXPECT_EQ(one.setUp({Kind::Multigrid}, {}), many.setUp({Kind::Multigrid}, {}));
}

TEST(CostModel, FurtherRanksStopPayingOnceMessagesOutweighTheWork) {
  const auto costOn = [](int ranks) {
    PencilTraits traits = solidOf(1e6).traits;
    traits.ranks = ranks;
    return CostModel(traits).apply({Kind::Multigrid}, {}, 4) + CostModel(traits).algebra(60);
  };
  EXPECT_NEAR(costOn(1) / costOn(10), 10, 0.5);
  EXPECT_LT(costOn(1000) / costOn(10000), 3);
}

TEST(MultigridPlan, TheCoarsestLevelDoesNotGrowWithTheRanks) {
  MultigridRequest request{solidOf(1e9).traits, 20, 6};
  request.matricesOnly = request.canRebalance = true;
  for (const int ranks : {1, 8, 100, 10000}) {
    request.traits.ranks = ranks;
    EXPECT_EQ(planMultigrid(request, {}).get<int>("coarse: max size"), coarsestRows);
    EXPECT_EQ(warningAboutRanks(request), "");
  }
  request.canRebalance = false;
  EXPECT_NE(warningAboutRanks(request).find("Zoltan2"), std::string::npos);
}

TEST(Choice, FactorsAShellInDoublePrecision) {
  Situation situation = solidOf(1.5e5);
  situation.traits.growth = 3.5;
  situation.factorSize = FactorSize{3e7, 1e10, 1500};
  EXPECT_EQ(chooseFirst(situation).plan.kind, Kind::Cholesky);
  EXPECT_FALSE(chooseFirst(situation).plan.single);
}

TEST(Choice, GivesMultigridWhatDoesNotFit) {
  EXPECT_EQ(chooseFirst(solidOf(2e7)).plan.kind, Kind::Multigrid);
  Situation tight = solidOf(1.5e5);
  tight.memoryBudget = 50;
  EXPECT_EQ(chooseFirst(tight).plan.kind, Kind::Multigrid);
}

TEST(Choice, GivesAnExpanderAPolynomial) {
  Situation situation = solidOf(2e5);
  situation.traits.growth = 20;
  situation.traits.takesPolynomial = true;
  EXPECT_EQ(chooseFirst(situation).plan.kind, Kind::Polynomial);
}

TEST(Choice, WaivesTheGuardOnlyForAFunctionOfThePresentPencil) {
  Situation situation = solidOf(1.5e5);
  EXPECT_TRUE(isGuardWorthWaiving(situation, {Kind::Cholesky}));
  EXPECT_FALSE(isGuardWorthWaiving(situation, {Kind::Multigrid}));
  EXPECT_FALSE(isGuardWorthWaiving(solidOf(300), {Kind::Cholesky}));
  situation.isStale = true;
  EXPECT_FALSE(isGuardWorthWaiving(situation, {Kind::Cholesky}));
}

TEST(Choice, MovesTheShiftWithAWindowOnlyIfAFactorIsCheap) {
  Situation situation = solidOf(1.5e5);
  IterationProgress progress;
  progress.ritzValues.resize(60);
  std::iota(progress.ritzValues.begin(), progress.ritzValues.end(), 1);
  progress.wanted = 200;
  progress.settled = progress.behind = 20;
  progress.stepWidth = 8;
  progress.basisSize = 60;

  situation.factorSize = FactorSize{1e7, 1e9, 500};
  const std::optional<MovedShift> moved = chooseMovedShift(situation, {Kind::Cholesky}, progress);
  ASSERT_TRUE(moved.has_value());
  EXPECT_GT(moved.value().plan.shift, progress.ritzValues[progress.settled]);
  EXPECT_LT(moved.value().plan.shift, moved.value().servedUpTo);

  situation.factorSize = FactorSize{4e8, 4e12, 9000};
  EXPECT_FALSE(chooseMovedShift(situation, {Kind::Cholesky}, progress).has_value());
}

TEST(Choice, FactorsJustBesideATargetOrGoesWithout) {
  Situation situation = solidOf(1.5e5);
  situation.target = {"SM", 20, 300.0};
  situation.factorSize = FactorSize{1e8, 1e11, 3000};
  const Plan plan = chooseFirst(situation).plan;
  EXPECT_TRUE(plan.interior && plan.isFactored());
  EXPECT_NE(plan.shift, 300);
  EXPECT_NEAR(plan.shift, 300, 0.01);
  situation.memoryBudget = 50;
  EXPECT_EQ(chooseFirst(situation).plan.kind, Kind::None);
}

TEST(Choice, ReplacesATThatIsTooInexactEvenIfItWasNamed) {
  Situation situation = solidOf(1.5e5);
  situation.type = PreconditionerType::Multigrid;
  const Plan first = chooseFirst(situation).plan;
  ASSERT_TRUE(first.single);
  IterationProgress progress;
  progress.ritzValues = {1, 2, 3};
  progress.failed = true;
  const Plan next =
      chooseNext(situation, first, {progress, LowSpectrum(progress, 0, situation.traits), {}}).plan;
  EXPECT_EQ(next.kind, Kind::Multigrid);
  EXPECT_FALSE(next.single);
}

}  // namespace
}  // namespace epic::detail
