// Raises the fundamental frequency of a bar that is fixed at one end and carries a mass at the other, by
// moving material between its elements. One manager serves the whole loop, so each solve starts from the
// last.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cmath>
#include <iostream>
#include <numeric>
#include <vector>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Index = MV::global_ordinal_type;
using Teuchos::RCP;
using Teuchos::rcp;
using Teuchos::tuple;

namespace {

// Length, modulus, density and volume are 1. Element e joins the nodes e − 1 and e, and node −1 is the wall.
constexpr int elements = 2000;
constexpr double h = 1.0 / elements;
constexpr double tipMass = 0.25;

std::pair<RCP<Matrix>, RCP<Matrix>> assemble(const RCP<const Tpetra::Map<>>& map,
                                             const std::vector<double>& areas) {
  const auto k = rcp(new Matrix(map, 3));
  const auto m = rcp(new Matrix(map, 1));
  for (Index node = map->getMinGlobalIndex(); node <= map->getMaxGlobalIndex(); ++node) {
    const bool isTip = node == elements - 1;
    const double left = areas[node];
    const double right = isTip ? 0 : areas[node + 1];
    k->insertGlobalValues(node, tuple(node), tuple((left + right) / h));
    if (node > 0) k->insertGlobalValues(node, tuple(node - 1), tuple(-left / h));
    if (!isTip) k->insertGlobalValues(node, tuple(node + 1), tuple(-right / h));
    m->insertGlobalValues(node, tuple(node), tuple((left + right) * h / 2 + (isTip ? tipMass : 0)));
  }
  k->fillComplete();
  m->fillComplete();
  return {k, m};
}

// dλ/da = xᵀ(dK − λ dM)x for each element's area a, as xᵀMx = 1.
std::vector<double> sensitivities(const MV& mode, double value) {
  std::vector<double> own(elements + 1);
  std::vector<double> x(elements + 1);
  const auto entries = mode.getData(0);
  std::copy(entries.begin(), entries.end(), own.begin() + 1 + mode.getMap()->getMinGlobalIndex());
  Teuchos::reduceAll(*mode.getMap()->getComm(), Teuchos::REDUCE_SUM, elements + 1, own.data(), x.data());
  std::vector<double> slopes(elements);
  for (int e = 0; e < elements; ++e) {
    slopes[e] = std::pow(x[e + 1] - x[e], 2) / h - value * (x[e] * x[e] + x[e + 1] * x[e + 1]) * h / 2;
  }
  return slopes;
}

// Areas grow where the slope is above the mean, and the volume stays.
void improve(std::vector<double>& areas, const std::vector<double>& slopes, double value) {
  constexpr double step = 0.1;
  for (int e = 0; e < elements; ++e) areas[e] *= std::exp(step * slopes[e] / (h * value));
  const double volume = h * std::accumulate(areas.begin(), areas.end(), 0.0);
  for (double& area : areas) area /= volume;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto map = rcp(new const Tpetra::Map<>(elements, 0, Tpetra::getDefaultComm()));
  std::vector<double> areas(elements, 1);
  const auto [k, m] = assemble(map, areas);
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(k, m, rcp(new MV(map, 1))));
  problem->setHermitian(true);
  problem->setNEV(1);
  problem->setProblem();
  Teuchos::ParameterList list;
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);

  for (int step = 0; step <= 30; ++step) {
    if (solver.solve() != Anasazi::Converged) return 1;
    const double value = problem->getSolution().Evals[0].realpart;
    if (step % 10 == 0 && map->getComm()->getRank() == 0) std::cout << "omega " << std::sqrt(value) << '\n';
    improve(areas, sensitivities(*problem->getSolution().Evecs, value), value);
    const auto [nextK, nextM] = assemble(map, areas);
    solver.update(nextK, nextM);
  }
}
