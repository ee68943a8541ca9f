// Awkward pencils against LAPACK on their plain forms. A solve may decline, but must never be wrong.
// EPIC_PROPERTY_CASES and EPIC_PROPERTY_FIRST_SEED choose the seeds, and EPIC_PROPERTY_VERBOSE names each.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "AwkwardCase.hpp"
#include "Checks.hpp"
#include "Seeds.hpp"

namespace epic::test {
namespace {

testing::AssertionResult isRight(const AwkwardCase& drawn, const Anasazi::EPICReport& report) {
  const std::vector<double>& expected = drawn.expected;
  if (report.eigenvalues.size() != expected.size()) {
    return testing::AssertionFailure() << report.eigenvalues.size() << " values for " << expected.size();
  }
  double largest = 0;
  for (const double value : expected) largest = std::max(largest, std::abs(value));
  const auto key = [&](double value) { return drawn.comparesMagnitudes ? std::abs(value) : value; };
  for (std::size_t j = 0; j < expected.size(); ++j) {
    const double error = std::abs(key(report.eigenvalues[j]) - key(expected[j])) - drawn.referenceErrors[j];
    const bool isNull = std::abs(expected[j]) <= drawn.referenceErrors[j];
    const double promised = drawn.accuracy * (isNull ? largest : std::abs(expected[j]));
    if (error <= std::min(report.errorEstimates[j], promised)) continue;
    return testing::AssertionFailure()
           << "value " << j << " is " << report.eigenvalues[j] << " for " << expected[j] << ", off by "
           << error << " with the estimate " << report.errorEstimates[j];
  }
  return testing::AssertionSuccess();
}

class Awkward : public DriverTest {
 protected:
  static void run(std::initializer_list<Question> questions, int usualCases) {
    const int first = fromEnvironment("EPIC_PROPERTY_FIRST_SEED", 1);
    const int cases = fromEnvironment("EPIC_PROPERTY_CASES", usualCases);
    const bool isVerbose = fromEnvironment("EPIC_PROPERTY_VERBOSE", 0) > 0;
    int declined = 0;
    int solvable = 0;
    int solvableDeclined = 0;
    for (int seed = first; seed < first + cases; ++seed) {
      const Watchdog watchdog;
      const AwkwardCase drawn = drawAwkwardCase(seed, *(questions.begin() + seed % questions.size()));
      if (isVerbose) std::cout << drawn.description << std::endl;
      const Anasazi::EPICReport report = solve(drawn.task).report;
      const bool lacksLoadFactors = drawn.task.list.isParameter("Buckling") &&
                                    report.stopReason == Anasazi::EPICStopReason::TooFewEigenvalues;
      solvable += drawn.shouldConverge ? 1 : 0;
      // The guard has vouched for such a list, so it is held to the same standard.
      const bool lacksOnlyProof = report.stopReason == Anasazi::EPICStopReason::Unconfirmed &&
                                  report.guard != Anasazi::EPICGuardOutcome::Inconclusive;
      if (report.stopReason == Anasazi::EPICStopReason::Converged || lacksLoadFactors || lacksOnlyProof) {
        EXPECT_TRUE(isRight(drawn, report)) << drawn.description << "\n" << report.preconditionerReason;
        continue;
      }
      ++declined;
      solvableDeclined += drawn.shouldConverge ? 1 : 0;
      if (drawn.shouldConverge || isVerbose) {
        std::cout << "declined " << drawn.description << ": " << report.message << std::endl;
      }
    }
    std::cout << "Declined: " << declined << " of all " << cases << " cases, and " << solvableDeclined
              << " of the " << solvable << " with the command's defaults\n";
    EXPECT_LE(solvableDeclined, 1 + solvable / 100);
  }
};
EPIC_FOR_DRIVERS(Awkward, takesLongSuites(driver));

TEST_P(Awkward, ScalingsPenaltiesAndSingularRowsLeaveTheValues) {
  run({Question::End}, 300);
}

// In turn: a loose tolerance beside a close neighbour, null values beside light rows (three times),
// and a singular coarsest level.
TEST_P(Awkward, RareDrawsAreRightOrDeclined) {
  for (const int seed : {9763, 22219, 27424, 30884, 47797}) {
    const AwkwardCase drawn = drawAwkwardCase(seed, Question::End);
    const Anasazi::EPICReport report = solve(drawn.task).report;
    EXPECT_TRUE(report.stopReason != Anasazi::EPICStopReason::Converged || isRight(drawn, report))
        << drawn.description;
  }
}

TEST_P(Awkward, TargetsIntervalsBucklingAndMultipliersAgreeWithLapack) {
  run({Question::Target, Question::Interval, Question::Buckling, Question::Multipliers}, 200);
}

}  // namespace
}  // namespace epic::test
