// A user's program: the lowest modes of a string, checked against their closed form.
// ../compile-time turns it into its LOBPCG twin by changing the manager's name.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <cstdio>

namespace {

using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Index = Vectors::global_ordinal_type;

constexpr Index points = 2000;
constexpr int modes = 3;

Teuchos::RCP<const Operator> stringStiffness() {
  const auto rows = Teuchos::rcp(new Tpetra::Map<>(points, 0, Tpetra::getDefaultComm()));
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(rows, 3));
  for (Index row = rows->getMinGlobalIndex(); row <= rows->getMaxGlobalIndex(); ++row) {
    for (const Index column : {row - 1, row, row + 1}) {
      const double value = column == row ? 2 : -1;
      if (column >= 0 && column < points) {
        matrix->insertGlobalValues(row, 1, &value, &column);
      }
    }
  }
  matrix->fillComplete();
  return matrix;
}

bool findsTheModes() {
  const auto stiffness = stringStiffness();
  const auto start = Teuchos::rcp(new Vectors(stiffness->getDomainMap(), modes));
  start->randomize();
  const auto problem =
      Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Vectors, Operator>(stiffness, start));
  problem->setHermitian(true);
  problem->setNEV(modes);
  problem->setProblem();

  Teuchos::ParameterList parameters;
  parameters.set("Which", "SR").set("Convergence Tolerance", 1e-6);
  Anasazi::EPICSolMgr<double, Vectors, Operator> manager(problem, parameters);
  bool right = manager.solve() == Anasazi::Converged;
  for (int k = 0; right && k < modes; ++k) {
    const double found = problem->getSolution().Evals.at(k).realpart;
    const double exact = std::pow(2 * std::sin((k + 1) * std::acos(-1.0) / (2 * (points + 1))), 2);
    std::printf("mode %d: %.12e, exactly %.12e\n", k + 1, found, exact);
    right = std::abs(found - exact) <= 1e-8 * exact;
  }
  return right;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  return findsTheModes() ? 0 : 1;
}
