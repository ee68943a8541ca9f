// Cuts a graph in two by the signs of its Fiedler vector: the lowest eigenvector of its Laplacian that is
// orthogonal to the constant one. The graph is a grid, whose best cut goes straight across its middle.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Vector = Tpetra::Vector<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;
using Teuchos::tuple;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Index width = 25;
  const Index vertices = width * 60;
  const auto map = rcp(new Tpetra::Map<>(vertices, 0, Tpetra::getDefaultComm()));
  const auto laplacian = rcp(new Tpetra::CrsMatrix<double>(map, 8));
  for (Index v = map->getMinGlobalIndex(); v <= map->getMaxGlobalIndex(); ++v) {
    for (const Index w : {v - width, v - 1, v + 1, v + width}) {
      const bool adjacent = w >= 0 && w < vertices && (w / width == v / width || w % width == v % width);
      if (adjacent) laplacian->insertGlobalValues(v, tuple(v, w), tuple(1.0, -1.0));
    }
  }
  laplacian->fillComplete();

  const auto ones = rcp(new Vector(map));
  ones->putScalar(1);
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(laplacian, rcp(new MV(map, 1))));
  problem->setAuxVecs(ones);
  problem->setHermitian(true);
  problem->setNEV(1);
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", 1e-3);  // Only the signs matter.
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  if (solver.solve() != Anasazi::Converged) return 1;

  // With s = 1 on one side and 0 on the other, sᵀLs counts the edges between them.
  Vector side(*problem->getSolution().Evecs->getVector(0), Teuchos::Copy);
  for (double& entry : side.getDataNonConst()) entry = entry > 0 ? 1 : 0;
  Vector product(map);
  laplacian->apply(side, product);
  const double cut = side.dot(product);
  const double size = side.dot(*ones);
  if (map->getComm()->getRank() == 0) {
    std::cout << "Cutting " << cut << " edges splits off " << size << " of " << vertices << " vertices.\n";
  }
  return 0;
}
