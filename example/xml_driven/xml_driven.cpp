// The problem's size, the solver and its preconditioner all come from a file: xml_driven parameters.xml
#include <AnasaziEPICFactory.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <exception>
#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;

namespace {

/// The five-point Laplacian on a square.
Teuchos::RCP<const OP> laplacian(Index side) {
  const auto map = rcp(new Tpetra::Map<>(side * side, 0, Tpetra::getDefaultComm()));
  const auto a = rcp(new Tpetra::CrsMatrix<double>(map, 5));
  for (Index i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    const auto put = [&](Index j, double value) { a->insertGlobalValues(i, 1, &value, &j); };
    put(i, 4);
    for (const Index stride : {Index{1}, side}) {
      if (i / stride % side > 0) put(i - stride, -1);
      if (i / stride % side < side - 1) put(i + stride, -1);
    }
  }
  a->fillComplete();
  return a;
}

int run(Teuchos::ParameterList& file) {
  const auto a = laplacian(file.get<int>("Grid Side"));
  const auto start = rcp(new MV(a->getDomainMap(), 1));
  start->randomize();
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(a, start));
  problem->setHermitian(true);
  problem->setNEV(file.get<int>("Pairs"));
  problem->setProblem();

  const auto solver = Anasazi::EPICFactory::create(file.get<std::string>("Solver"), problem,
                                                   file.sublist("Solver Parameters"));
  if (solver->solve() != Anasazi::Converged) return 1;

  if (Tpetra::getDefaultComm()->getRank() == 0) {
    for (const auto& value : problem->getSolution().Evals) std::cout << value.realpart << '\n';
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  try {
    return run(*Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "parameters.xml"));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
