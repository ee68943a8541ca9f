// The load factors at which a pinned steel column buckles, from (K + λ K_G) x = 0.
// Euler's are k² π² EI / (L² P).
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cmath>
#include <iomanip>
#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;
using Teuchos::tuple;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Index points = 200;
  const double step = 2.0 / (points + 1);            // m
  const double bending = 1.1e5 / std::pow(step, 3);  // EI / h³
  const double force = -1000 / step;                 // P / h, negative in compression
  const auto map = rcp(new Tpetra::Map<>(points, 0, Tpetra::getDefaultComm()));
  const auto k = rcp(new Matrix(map, 5));
  const auto geometric = rcp(new Matrix(map, 3));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto add = [&](Matrix& matrix, Index column, double value) {
      if (0 <= column && column < points) matrix.insertGlobalValues(row, tuple(column), tuple(value));
    };
    add(*k, row, (row == 0 || row == points - 1 ? 5 : 6) * bending);
    add(*geometric, row, 2 * force);
    for (const int side : {-1, 1}) {
      add(*k, row + side, -4 * bending);
      add(*k, row + side + side, bending);
      add(*geometric, row + side, -force);
    }
  }
  k->fillComplete();
  geometric->fillComplete();

  // K_G takes the place of the mass.
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(k, geometric, rcp(new MV(map, 1))));
  problem->setHermitian(true);
  problem->setNEV(2);
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Buckling", true);
  list.set("Convergence Measure", "Scale Free");
  list.set("Convergence Tolerance", 1e-6);
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  const bool converged = solver.solve() == Anasazi::Converged;

  if (map->getComm()->getRank() == 0) {
    std::cout << solver.getReport().message << '\n' << std::setprecision(5);
    for (const auto& value : problem->getSolution().Evals)
      std::cout << "Load factor " << value.realpart << '\n';
  }
  return converged ? 0 : 1;
}
