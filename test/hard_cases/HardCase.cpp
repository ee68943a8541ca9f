#include "HardCase.hpp"

#include <cmath>
#include <numeric>

namespace epic::test {

Task HardCase::scaleFreeTask(const Sparse& a, int nev) {
  Task task = makeTask(a, nev);
  task.list.set("Convergence Measure", "Scale Free");
  return task;
}

Task HardCase::commandTask(const Sparse& a, int nev) {
  Task task = scaleFreeTask(a, nev);
  task.list.set("Accept Rounding Floor", true);
  return task;
}

testing::AssertionResult HardCase::hasValues(const Outcome& outcome, const std::vector<double>& expected,
                                             Accuracy accuracy) {
  if (!outcome.converged) return testing::AssertionFailure() << outcome.report.message;
  for (std::size_t j = 0; j < outcome.values.size(); ++j) {
    const double error = std::abs(outcome.values[j] - expected.at(j));
    if (!(error <= accuracy.relative * std::abs(expected[j]) + accuracy.absolute)) {
      return testing::AssertionFailure()
             << "value " << j << " is " << outcome.values[j] << ", not " << expected[j];
    }
  }
  return testing::AssertionSuccess();
}

std::vector<double> HardCase::countTo(int count) {
  std::vector<double> values(count);
  std::iota(values.begin(), values.end(), 1);
  return values;
}

// The traits path, and the tuned one with and without the automatic preconditioner.
// They ask for more digits than single precision has.
EPIC_FOR_DRIVERS(HardCase, driver.epic && !driver.single() && (driver.tpetra || driver.vectors == "Double"));
EPIC_FOR_DRIVERS(TpetraCase, (driver.epic && !driver.single() && driver.tpetra));
EPIC_FOR_DRIVERS(AutomaticCase, (driver.automaticPreconditioner && !driver.single()));

}  // namespace epic::test
