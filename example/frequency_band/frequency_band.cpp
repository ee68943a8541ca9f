// Every natural frequency of a taut string between 250 and 650 Hz, without knowing how many there are.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cmath>
#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;
using Teuchos::tuple;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Index points = 4000;
  const double spring = std::pow(200.0 * (points + 1), 2);  // (c / h)², for 200 m/s on 1 m
  const auto map = rcp(new Tpetra::Map<>(points, 0, Tpetra::getDefaultComm()));
  const auto a = rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    a->insertGlobalValues(row, tuple(row), tuple(2 * spring));
    if (row > 0) a->insertGlobalValues(row, tuple(row - 1), tuple(-spring));
    if (row + 1 < points) a->insertGlobalValues(row, tuple(row + 1), tuple(-spring));
  }
  a->fillComplete();

  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(a, rcp(new MV(map, 1))));
  problem->setHermitian(true);
  problem->setNEV(1);  // Anasazi asks for one. The interval decides.
  problem->setProblem();

  const double twoPi = 2 * std::acos(-1.0);
  Teuchos::ParameterList list;
  list.set("Interval Lower Bound", std::pow(twoPi * 250, 2));
  list.set("Interval Upper Bound", std::pow(twoPi * 650, 2));
  list.set("Convergence Measure", "Scale Free");
  list.set("Convergence Tolerance", 1e-7);
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  const bool converged = solver.solve() == Anasazi::Converged;

  if (map->getComm()->getRank() == 0) {
    std::cout << solver.getReport().message << '\n';
    for (const auto& value : problem->getSolution().Evals)
      std::cout << std::sqrt(value.realpart) / twoPi << " Hz\n";
  }
  return converged ? 0 : 1;
}
