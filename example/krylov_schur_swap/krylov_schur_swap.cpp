// A program written for Anasazi's BlockKrylovSchur, with the two lines changed that make it use EPIC.
// It finds the four smallest eigenvalues of tridiag(−1, 2, −1).
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICKrylovSchurSolMgr.hpp>  // was AnasaziBlockKrylovSchurSolMgr.hpp
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;
using Teuchos::tuple;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Index n = 1000;
  const auto map = rcp(new Tpetra::Map<>(n, 0, Tpetra::getDefaultComm()));
  const auto a = rcp(new Tpetra::CrsMatrix<double>(map, 3));
  for (Index i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    a->insertGlobalValues(i, tuple(i), tuple(2.0));
    if (i > 0) a->insertGlobalValues(i, tuple(i - 1), tuple(-1.0));
    if (i < n - 1) a->insertGlobalValues(i, tuple(i + 1), tuple(-1.0));
  }
  a->fillComplete();

  const auto start = rcp(new MV(map, 4));
  start->randomize();
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(a, start));
  problem->setHermitian(true);
  problem->setNEV(4);
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", 1e-8);
  list.set("Which", "SM");
  list.set("Maximum Restarts", 10000);
  // was Anasazi::BlockKrylovSchurSolMgr
  Anasazi::EPICKrylovSchurSolMgr<double, MV, OP> solver(problem, list);
  if (solver.solve() != Anasazi::Converged) return 1;

  if (map->getComm()->getRank() == 0) {
    for (const auto& value : problem->getSolution().Evals) std::cout << value.realpart << '\n';
  }
  return 0;
}
