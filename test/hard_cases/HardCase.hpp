// Small inputs on which eigensolvers are known to go wrong. Values are compared by position, because a small
// residual cannot show a missed one.
#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "Checks.hpp"
#include "Random.hpp"

namespace epic::test {

class HardCase : public DriverTest {
 protected:
  /// The absolute part of the default accuracy is for null modes of matrices whose entries are near 1.
  static testing::AssertionResult finds(const std::vector<double>& expected, const Task& task,
                                        Accuracy accuracy = {1e-9, 1e-13}) {
    return isAnswer(task, solve(task), driver().epsilon, expected, accuracy);
  }

  /// With the stopping test that does not depend on units, and that null modes can pass.
  static Task scaleFreeTask(const Sparse& a, int nev);
  /// That, and the rounding floor is accepted, as in the command.
  static Task commandTask(const Sparse& a, int nev);
  /// Converged, with these values by position. It asks nothing of the residuals, whose norms depend on
  /// scaling.
  static testing::AssertionResult hasValues(const Outcome& outcome, const std::vector<double>& expected,
                                            Accuracy accuracy);
  /// 1, 2, ..., count
  static std::vector<double> countTo(int count);
};

/// Those that need Tpetra, or take too long to run on the traits path as well.
class TpetraCase : public HardCase {};
/// Those that need the automatic preconditioner.
class AutomaticCase : public HardCase {};

}  // namespace epic::test
