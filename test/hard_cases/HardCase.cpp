#include "HardCase.hpp"

#include <numeric>

namespace epic::test {

Task HardCase::scaleFreeTask(const Sparse& a, int nev) {
  Task task = makeTask(a, nev);
  task.list.set("Convergence Measure", "Scale Free");
  return task;
}

std::vector<double> HardCase::countTo(int count) {
  std::vector<double> values(count);
  std::iota(values.begin(), values.end(), 1);
  return values;
}

// The traits path, and the tuned one with and without the automatic preconditioner.
EPIC_FOR_DRIVERS(HardCase, driver.epic && (driver.tpetra || driver.vectors == "Double"));
EPIC_FOR_DRIVERS(TpetraCase, (driver.epic && driver.tpetra));

}  // namespace epic::test
