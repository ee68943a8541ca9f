// What it takes for an outcome to be right, worked out from the task alone.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <functional>
#include <optional>
#include <vector>

#include "Driver.hpp"
#include "Reference.hpp"

namespace epic::test {

/// M x
Dense massTimes(const Task& task, const Dense& x);
/// A X − M X diag(values)
Dense residuals(const Task& task, const std::vector<double>& values, const Dense& x);
/// From LAPACK, ascending.
Eigenpairs referenceEigenpairs(const Task& task);
/// The nev values that the task asks for, in its order.
std::vector<double> wantedValues(const Task& task);

/// The largest residual that the task's list lets this M-normalised pair have, in the list's norm.
double allowedResidual(const Task& task, double value, const Dense& x, double epsilon);

/// The pairs that were returned, however few, are well formed, in order, M-orthonormal, M-orthogonal to the
/// constraints, and pass the task's stopping test. There are nev of them exactly when it says Converged, or
/// that the list is unconfirmed. Inner products may be off by `orthonormality`, or by 1000 ε.
testing::AssertionResult isSound(const Task& task, const Outcome& outcome, double epsilon,
                                 std::optional<double> orthonormality = {});

struct Accuracy {
  double relative = 0;
  double absolute = 0;
  std::optional<double> orthonormality = {};
};

/// Converged, sound, and each value is the expected one in the same position. Later ones are ignored.
testing::AssertionResult isAnswer(const Task& task, const Outcome& outcome, double epsilon,
                                  const std::vector<double>& expected, Accuracy accuracy);

/// Unconverged for this reason, and with a message.
testing::AssertionResult stoppedFor(Anasazi::EPICStopReason reason, const Outcome& outcome);

/// Ends the process if it is still alive after two minutes, so that a hang fails and does not wait.
class Watchdog {
 public:
  Watchdog() { alarm(120); }
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog() { alarm(0); }
};

/// The base of a suite that runs once for each driver that EPIC_FOR_DRIVERS chooses.
class DriverTest : public testing::TestWithParam<Driver> {
 protected:
  static const Driver& driver() { return GetParam(); }
  static Outcome solve(const Task& task) { return driver().solve(task); }

 private:
  Watchdog watchdog_;
};

/// The usual scalar and node, and those that are least like them.
inline bool takesLongSuites(const Driver& driver) {
  return driver.automaticPreconditioner &&
         (driver.vectors == "Tpetra" || driver.vectors == "TpetraComplexSerial");
}

std::vector<Driver> driversWhere(const std::function<bool(const Driver&)>& wanted);

}  // namespace epic::test

/// `condition` is an expression in `driver`.
#define EPIC_FOR_DRIVERS(Suite, condition)                                                              \
  GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(Suite);                                                 \
  INSTANTIATE_TEST_SUITE_P(                                                                             \
      , Suite,                                                                                          \
      testing::ValuesIn(driversWhere([]([[maybe_unused]] const Driver& driver) { return condition; })), \
      testing::PrintToStringParamName())
