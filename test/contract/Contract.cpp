#include "Contract.hpp"

#include <Teuchos_FancyOStream.hpp>

namespace epic::test {

Task Contract::standard(int nev, double first) {
  const Complex coupling = std::polar(0.3, driver().complex ? 1.0 : 0.0);
  Sparse a{order, {}};
  for (int i = 0; i < order; ++i) {
    a.entries.push_back({i, i, first + i});
    if (i > 0) a.entries.insert(a.entries.end(), {{i, i - 1, -coupling}, {i - 1, i, -std::conj(coupling)}});
  }
  Task task = makeTask(a, nev);
  task.list.set("Convergence Tolerance", tolerance()).set("Maximum Iterations", 1000);
  return task;
}

Task Contract::generalized(int nev) {
  Task task = standard(nev);
  task.m = tridiagonal(order, 0.25, 4, 0.25);
  task.t = jacobi(task.a);
  return task;
}

testing::AssertionResult Contract::isRight(const Task& task, const Outcome& outcome) {
  return isAnswer(task, outcome, driver().epsilon, wantedValues(task), {tolerance()});
}

Teuchos::RCP<std::ostringstream> Contract::capture(Task& task) {
  const auto text = Teuchos::rcp(new std::ostringstream);
  task.list.set("Output Stream", Teuchos::getFancyOStream(text));
  return text;
}

std::string Contract::outputOf(Task task) {
  const auto text = capture(task);
  EXPECT_TRUE(solves(task));
  return text->str();
}

EPIC_FOR_DRIVERS(Contract, true);
EPIC_FOR_DRIVERS(Extension, driver.epic);

}  // namespace epic::test
