// A user's program on Tpetra, up to the choice of the manager.
#pragma once

#include <gtest/gtest.h>

#include <AnasaziBasicEigenproblem.hpp>

#include <optional>
#include <vector>

#include "Random.hpp"
#include "TpetraBackend.hpp"

namespace epic::test {

using Backend = TpetraBackend<double, detail::tpetra::Node>;
using MV = Backend::MV;
using OP = Backend::OP;

struct Answer {
  bool converged = false;
  int iterations = 0;
  std::vector<double> values;
  Dense vectors;
};

inline Task taskOfOrder(int order) {
  Task task;
  task.a.order = order;
  return task;
}

struct TpetraProgram {
  enum Storage { Assembled, MatrixFree };

  TpetraProgram(const Sparse& a, const std::optional<Sparse>& m, int nev, Storage storage = Assembled)
      : backend(taskOfOrder(a.order)) {
    Teuchos::ScalarTraits<double>::seedrandom(1);
    problem->setOperator(storage == Assembled ? Teuchos::RCP<const OP>(backend.assembled(a))
                                              : backend.matrixFree([a](const Dense& x) { return a * x; }));
    if (m) problem->setM(backend.assembled(*m));
    problem->setInitVec(backend.vectors(Random(1).matrix(a.order, nev)));
    problem->setNEV(nev);
    problem->setHermitian(true);
    problem->setProblem();
  }

  Answer solve(Anasazi::SolverManager<double, MV, OP>& manager) const {
    Answer answer;
    answer.converged = manager.solve() == Anasazi::Converged;
    answer.iterations = manager.getNumIters();
    for (const auto& value : problem->getSolution().Evals) answer.values.push_back(value.realpart);
    if (!answer.values.empty()) answer.vectors = Backend::gather(*problem->getSolution().Evecs);
    return answer;
  }

  template <class Manager>
  Answer solveWith(Teuchos::ParameterList list) const {
    Manager manager(problem, list);
    return solve(manager);
  }

  Backend backend;
  Teuchos::RCP<Anasazi::BasicEigenproblem<double, MV, OP>> problem =
      Teuchos::rcp(new Anasazi::BasicEigenproblem<double, MV, OP>);
};

/// Converged, with the first `count` of these values, or all of them.
inline testing::AssertionResult haveValues(const Answer& answer, std::vector<double> expected,
                                           int count = 0) {
  if (count > 0) expected.resize(count);
  const auto isClose = [](double found, double right) {
    return std::abs(found - right) <= 1e-7 * std::abs(right);
  };
  if (answer.converged &&
      std::equal(answer.values.begin(), answer.values.end(), expected.begin(), expected.end(), isClose))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << (answer.converged ? "converged" : "unconverged") << " with "
                                     << testing::PrintToString(answer.values) << " for "
                                     << testing::PrintToString(expected);
}

}  // namespace epic::test
