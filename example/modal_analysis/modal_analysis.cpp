// The natural frequencies of a free plane truss, from K x = ω² M x. K is singular: its three rigid-body modes
// are given as constraints, so that only elastic modes come back, and as multigrid's near null space.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEPICSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <array>
#include <cmath>
#include <iostream>

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Index = MV::global_ordinal_type;
using Teuchos::rcp;
using Teuchos::tuple;

namespace {

// Joints on a grid of 1 m, each tied by steel bars to the eight around it. Joint j has the rows 2j and 2j
// + 1.
constexpr Index length = 60;
constexpr Index height = 10;
constexpr double axialStiffness = 2.1e7;  // EA, in N
constexpr double massPerLength = 0.785;   // kg/m

void assembleJoint(Index joint, Matrix& k, Matrix& m, MV& rigid) {
  const Index x = joint / height;
  const Index y = joint % height;
  for (int around = 0; around < 9; ++around) {
    const std::array<Index, 2> d{around / 3 - 1, around % 3 - 1};
    const Index other = joint + d[0] * height + d[1];
    if (other == joint || x + d[0] < 0 || x + d[0] == length || y + d[1] < 0 || y + d[1] == height) continue;
    const double bar = std::hypot(d[0], d[1]);
    for (int i = 0; i < 2; ++i) {
      m.insertGlobalValues(2 * joint + i, tuple(2 * joint + i), tuple(massPerLength * bar / 2));
      for (int j = 0; j < 2; ++j) {
        const double value = axialStiffness * static_cast<double>(d[i] * d[j]) / std::pow(bar, 3);
        k.insertGlobalValues(2 * joint + i, tuple(2 * joint + j, 2 * other + j), tuple(value, -value));
      }
    }
  }
  rigid.replaceGlobalValue(2 * joint, 0, 1);
  rigid.replaceGlobalValue(2 * joint + 1, 1, 1);
  rigid.replaceGlobalValue(2 * joint, 2, -static_cast<double>(y));
  rigid.replaceGlobalValue(2 * joint + 1, 2, static_cast<double>(x));
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const Index first = length * height * comm->getRank() / comm->getSize();
  const Index end = length * height * (comm->getRank() + 1) / comm->getSize();
  const auto map = rcp(new Tpetra::Map<>(2 * length * height, 2 * (end - first), 0, comm));
  const auto k = rcp(new Matrix(map, 32));
  const auto m = rcp(new Matrix(map, 8));
  const auto rigid = rcp(new MV(map, 3));
  for (Index joint = first; joint < end; ++joint) assembleJoint(joint, *k, *m, *rigid);
  k->fillComplete();
  m->fillComplete();

  // A start of zeros asks for a seeded random one.
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, MV, OP>(k, m, rcp(new MV(map, 1))));
  problem->setAuxVecs(rigid);
  problem->setHermitian(true);
  problem->setNEV(5);
  problem->setProblem();

  Teuchos::ParameterList list;
  list.set("Convergence Measure", "Scale Free");
  list.set("Convergence Tolerance", 1e-8);
  list.sublist("Automatic Preconditioner").set("Near Null Space", rigid);
  Anasazi::EPICSolMgr<double, MV, OP> solver(problem, list);
  const bool converged = solver.solve() == Anasazi::Converged;

  if (comm->getRank() == 0) {
    std::cout << solver.getReport().message << '\n';
    for (const auto& value : problem->getSolution().Evals) {
      std::cout << std::sqrt(value.realpart) / (2 * std::acos(-1.0)) << " Hz\n";
    }
  }
  return converged ? 0 : 1;
}
