#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <set>
#include <vector>

#include "precond/EPIC_Controller.hpp"

namespace epic::test {
namespace {

using detail::BuildOutcome;
using detail::Kind;

/// A pencil that is known by its least eigenvalue and by the size of its factor.
struct ScriptedBuilder : detail::PreconditionerBuilder {
  int partitions = 0;
  void partition() override { ++partitions; }

  double leastEigenvalue = 1e-3;
  detail::FactorSize factorSize{2e8, 5e11, 6000};
  double cycleSteps = 8;
  double incompleteSteps = 1000;
  std::set<Kind> broken;
  bool failsInSingle = false;

  Kind present = Kind::None;
  int builds = 0;
  int analyses = 0;
  int innerSteps = 0;

  BuildOutcome build(const detail::Plan& plan) override {
    ++builds;
    present = Kind::None;
    if (broken.count(plan.kind) > 0) return {BuildOutcome::Status::Failed, "it is broken."};
    const bool isTooHigh = plan.shift >= leastEigenvalue || (plan.single && failsInSingle);
    if (plan.kind == Kind::Cholesky && isTooHigh && !plan.interior)
      return {BuildOutcome::Status::NotDefinite, "too high."};
    present = plan.kind;
    return {};
  }
  void adjust(const detail::Plan& plan) override { innerSteps = plan.innerSteps; }
  double measureInnerSteps() override { return present == Kind::Ifpack2 ? incompleteSteps : cycleSteps; }
  detail::Count countBelow(double /*value*/) override { return {}; }
  std::optional<detail::FactorSize> analyse() override {
    ++analyses;
    return factorSize;
  }
};

class Controller : public testing::Test {
 protected:
  Controller() {
    traits.rows = 2e5;
    traits.entries = 7 * traits.rows;
    traits.epsilon = 2.2e-16;
    traits.scalarBytes = 8;
    traits.usable = true;
    traits.scale = 6;
    traits.lowerBound = -10;
    traits.upperBound = 0.1;
    traits.jacobiBound = 2;
    traits.growth = 6;
    settings.memoryBudget = 4096;
  }

  void makeSmall() {
    traits.rows = 1000;
    traits.entries = 7000;
    builder.factorSize = {3e4, 1e6, 100};
  }

  bool start() {
    controller = std::make_unique<detail::Controller>(settings, target, traits, builder);
    progress = {};
    return controller->start();
  }

  /// Steps that each cut the residual by this factor, with Ritz values so far apart. True once T changes.
  bool iterate(int steps, double factor, double spacing = 1e-3) {
    progress.ritzValues.clear();
    for (int j = 0; j < 16; ++j) progress.ritzValues.push_back(builder.leastEigenvalue + j * spacing);
    progress.wanted = target.nev;
    progress.residual = 1e-3;
    progress.residualGoal = 1e-11;
    progress.stepWidth = 4;
    progress.basisSize = 30;
    for (int step = 0; step < steps; ++step) {
      progress.columns += progress.stepWidth;
      progress.residual *= factor;
      if (controller->adapt(progress)) return true;
    }
    return false;
  }

  std::string name() const { return controller->summary().name; }

  detail::PreconditionerSettings settings;
  detail::PreconditionerTarget target{"SR", 10};
  detail::PencilTraits traits;
  ScriptedBuilder builder;
  detail::IterationProgress progress;
  std::unique_ptr<detail::Controller> controller;
};

TEST_F(Controller, KeepsAHealthyCycleAndNeverPaysForAnOrdering) {
  ASSERT_TRUE(start());
  EXPECT_FALSE(iterate(20, 0.35));
  EXPECT_EQ(name(), "Multigrid");
  EXPECT_EQ(builder.analyses, 0);
}

TEST_F(Controller, FactorsASmallProblemAtOnce) {
  makeSmall();
  ASSERT_TRUE(start());
  EXPECT_EQ(name(), "Cholesky");
}

TEST_F(Controller, FactorsWhenTheCycleStallsAndSaysWhy) {
  ASSERT_TRUE(start());
  ASSERT_TRUE(iterate(1000, 0.999));
  EXPECT_EQ(name(), "Cholesky");
  EXPECT_THAT(controller->summary().reason, testing::HasSubstr("MiB"));
}

TEST_F(Controller, ChoosesAmongTheOtherKindsWhenTheFactorIsOverBudget) {
  settings.memoryBudget = 100;
  const auto climb = [&](double cycleSteps, double incompleteSteps) {
    builder.cycleSteps = cycleSteps;
    builder.incompleteSteps = incompleteSteps;
    return start() && iterate(1000, 0.999) ? controller->summary().reason : "no change";
  };
  EXPECT_EQ(climb(5, 1000), "no change");
  EXPECT_THAT(climb(200, 1000), testing::Not(testing::HasSubstr("Belos")));
  EXPECT_EQ(builder.present, Kind::Multigrid);
  EXPECT_THAT(climb(1000, 100), testing::HasSubstr("Belos around Ifpack2"));
  EXPECT_GT(builder.innerSteps, 0);
}

TEST_F(Controller, ShiftsToJustBelowADistantCluster) {
  makeSmall();
  builder.leastEigenvalue = 1;
  ASSERT_TRUE(start());
  ASSERT_TRUE(iterate(20, 0.9));
  EXPECT_LT(controller->summary().shift, 1);
  EXPECT_GT(controller->summary().shift, 0.99);
}

TEST_F(Controller, KeepsTheUsersShift) {
  makeSmall();
  builder.leastEigenvalue = 1;
  settings.shift = 0.25;
  ASSERT_TRUE(start());
  EXPECT_FALSE(iterate(100, 0.9));
  EXPECT_EQ(controller->summary().shift, 0.25);
}

TEST_F(Controller, LowersAShiftThatIsTooHighAndWarns) {
  makeSmall();
  settings.shift = 0.25;
  ASSERT_TRUE(start());
  EXPECT_LT(controller->summary().shift, builder.leastEigenvalue);
  EXPECT_THAT(controller->takeWarnings(), testing::ElementsAre(testing::HasSubstr("\"Shift\" 0.25")));
}

TEST_F(Controller, NeverLeavesAKindThatWasNamed) {
  settings.type = detail::PreconditionerType::Multigrid;
  builder.cycleSteps = 500;
  ASSERT_TRUE(start());
  EXPECT_FALSE(iterate(1000, 0.999));
  EXPECT_EQ(builder.builds, 1);
}

TEST_F(Controller, GoesBackWhenTheNextKindCannotBeBuilt) {
  builder.broken = {Kind::Cholesky};
  ASSERT_TRUE(start());
  iterate(1000, 0.999);
  EXPECT_EQ(builder.present, Kind::Multigrid);
  EXPECT_FALSE(iterate(1000, 0.999));
  EXPECT_THAT(controller->takeWarnings(), testing::ElementsAre(testing::HasSubstr("it is broken")));
}

TEST_F(Controller, GoesWithoutWhenNothingCanBeBuilt) {
  builder.broken = {Kind::Cholesky, Kind::Multigrid};
  EXPECT_FALSE(start());
  EXPECT_THAT(controller->takeWarnings(), testing::Contains(testing::HasSubstr("Going without")));
}

TEST_F(Controller, FactorsAtZeroWhenSmallestMagnitudeTurnsOutToBeInterior) {
  target.which = "SM";
  builder.leastEigenvalue = -5e-3;
  ASSERT_TRUE(start());
  ASSERT_TRUE(iterate(1, 0.5));
  EXPECT_EQ(name(), "LDLT");
  EXPECT_NEAR(controller->summary().shift, 0, 1e-6);
}

TEST_F(Controller, FactorsInDoublePrecisionWhenSingleShowsAFalsePivot) {
  builder.failsInSingle = true;
  builder.factorSize = {1e7, 1e9, 1000};
  traits.growth = 3;
  traits.meanCoupling = 5;
  ASSERT_TRUE(start());
  EXPECT_EQ(name(), "Cholesky");
  EXPECT_THAT(controller->summary().reason, testing::Not(testing::HasSubstr("single")));
  EXPECT_NEAR(controller->summary().shift, 0, 1e-12);
}

TEST_F(Controller, ForgetsTheLastSolvesRateInTheNext) {
  makeSmall();
  builder.leastEigenvalue = 1;
  ASSERT_TRUE(start());
  for (int solve = 0; solve < 5; ++solve) {
    progress.columns = 0;
    EXPECT_FALSE(iterate(4, 0.99));
  }
}

}  // namespace
}  // namespace epic::test
