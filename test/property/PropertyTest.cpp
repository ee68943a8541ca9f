// Random pencils against LAPACK. EPIC_PROPERTY_CASES and EPIC_PROPERTY_FIRST_SEED choose the seeds.
// The name of each test is its case, so the last line printed before a crash or a hang names it too.
#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "Checks.hpp"
#include "RandomCase.hpp"
#include "Recipe.hpp"
#include "Seeds.hpp"

namespace epic::test {
namespace {

bool onTpetra() {
  return drivers().back().tpetra;
}

bool realDoubleOnly() {
  return driversWhere(std::mem_fn(&Driver::complex)).empty() ||
         driversWhere(std::mem_fn(&Driver::single)).empty();
}

/// The nodes take turns. Few builds of Tpetra have complex float, so there such a case is real.
Driver driverFor(Recipe& recipe) {
  recipe.complex = recipe.complex && !(onTpetra() && recipe.single);
  const std::vector<Driver> suited = driversWhere([&](const Driver& driver) {
    return (onTpetra() ? driver.automaticPreconditioner : driver.epic) && driver.single() == recipe.single &&
           driver.complex == recipe.complex;
  });
  return suited.at(onTpetra() ? recipe.seed % suited.size() : 0);
}

auto seeds() {
  const int first = fromEnvironment("EPIC_PROPERTY_FIRST_SEED", 1);
  return testing::Range(first, first + fromEnvironment("EPIC_PROPERTY_CASES", onTpetra() ? 50 : 300));
}

class Property : public testing::TestWithParam<int> {
  Watchdog watchdog_;
};

TEST_P(Property, AgreesWithLapack) {
  Recipe recipe = drawRecipe(GetParam(), realDoubleOnly());
  const Driver driver = driverFor(recipe);
  const RandomCase drawn = makeCase(recipe, driver.epsilon);
  const Outcome outcome = driver.solve(drawn.task);

  ASSERT_TRUE(isSound(drawn.task, outcome, driver.epsilon));
  if (!outcome.converged && recipe.interior()) return;
  // Directions of no mass can stop the guard. The list is then not called converged, but must be right.
  const bool lacksOnlyProof =
      recipe.mass == Mass::Semidefinite && outcome.report.stopReason == Anasazi::EPICStopReason::Unconfirmed;
  ASSERT_TRUE(outcome.converged || lacksOnlyProof) << outcome.report.message;
  // Two values of opposite sign may tie in magnitude, and the residual has shown that each is an eigenvalue.
  const auto key = [&](double value) { return recipe.which[1] == 'M' ? std::abs(value) : value; };
  for (int j = 0; j < recipe.nev; ++j) {
    const double value = outcome.values[j];
    const double residual = allowedResidual(drawn.task, value, outcome.vectors.columns(j, 1), driver.epsilon);
    ASSERT_NEAR(key(value), key(drawn.expected[j]), std::sqrt(recipe.nev + 1) * drawn.sensitivity * residual)
        << "value " << j << "; the guard says " << toString(outcome.report.guard);
  }
}

std::string nameOf(const testing::TestParamInfo<int>& test) {
  return describe(drawRecipe(test.param, realDoubleOnly()));
}

INSTANTIATE_TEST_SUITE_P(Seeded, Property, seeds(), nameOf);
// The guard's probe has little room beside a direction of no mass, which must not pass for a negative one.
INSTANTIATE_TEST_SUITE_P(AlmostNoMassLeft, Property, testing::Values(5105, 6308, 9080), nameOf);

}  // namespace
}  // namespace epic::test
