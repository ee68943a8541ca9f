#include "EPIC_Solvers.hpp"

#include <Amesos2_Details_LinearSolverFactory.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ifpack2_Details_Factory.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Trilinos_Details_LinearSolver.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "support/EPIC_CsrRows.hpp"
#include "support/EPIC_Scalar.hpp"

// Its header would bring in every solver's.
namespace Amesos2 {
bool query(const char* solverName);
}

namespace epic::detail::EPIC_NODE {
namespace {

using tpetra::Global;
using tpetra::Local;
using tpetra::Node;

template <class Scalar>
using Block = tpetra::MultiVector<Scalar>;
template <class Scalar>
using Ifpack2Factory = Ifpack2::Details::Factory<Scalar, Local, Global, Node>;
template <class Scalar>
using ConjugateGradients = Belos::PseudoBlockCGSolMgr<Scalar, Block<Scalar>, tpetra::Operator<Scalar>>;

/// Removes EPIC's own key from a package's list.
std::string takeName(Teuchos::ParameterList& list, const std::string& key, const std::string& fallback) {
  std::string name = list.get(key, fallback);
  list.remove(key);
  return name;
}

template <class Action>
void blameSublist(const std::string& package, const Action& action) {
  try {
    action();
  } catch (const std::exception& error) {
    throw SublistError("EPIC: " + package + " refuses the sublist \"" + package + "\": " + error.what());
  }
}

template <class Scalar>
Teuchos::RCP<Teuchos::ParameterList> belosParameters(int steps, Real<Scalar> tolerance) {
  auto list = Teuchos::parameterList("Belos");
  list->set("Maximum Iterations", steps).set("Convergence Tolerance", tolerance);
  list->set("Assert Positive Definiteness", false).set("Timer Label", "EPIC: Belos");
  list->set<Teuchos::RCP<std::ostream>>("Output Stream", Teuchos::rcp(new Teuchos::oblackholestream));
  return list;
}

/// The steps taken, or −1 after a breakdown, which all ranks meet together.
template <class Scalar>
int runBelos(const Teuchos::RCP<const tpetra::Operator<Scalar>>& matrix,
             const Teuchos::RCP<const tpetra::Operator<Scalar>>& preconditioner,
             const Teuchos::ParameterList& parameters, const Block<Scalar>& b, Block<Scalar>& x) {
  x.putScalar(Scalar(0));
  using Problem = Belos::LinearProblem<Scalar, Block<Scalar>, tpetra::Operator<Scalar>>;
  const auto problem = Teuchos::rcp(new Problem(matrix, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
  problem->setRightPrec(preconditioner);
  problem->setInitResVec(Teuchos::rcpFromRef(b));
  problem->setProblem();
  ConjugateGradients<Scalar> solver(problem, Teuchos::parameterList(parameters));
  try {
    solver.solve();
  } catch (const Belos::BelosError&) {
    return -1;
  }
  return solver.getNumIters();
}

template <class Scalar>
bool hasPositivePivots(const Ifpack2::Preconditioner<Scalar, Local, Global, Node>& preconditioner) {
  const auto* factors = dynamic_cast<const Ifpack2::RILUK<tpetra::RowMatrix<Scalar>>*>(&preconditioner);
  if (factors == nullptr) return true;
  const auto pivots = factors->getD().getData();
  return std::all_of(pivots.begin(), pivots.end(), [](Scalar pivot) { return std::real(pivot) > 0; });
}

}  // namespace

template <class Scalar>
void SolverBridge<Scalar>::validate(const Teuchos::ParameterList& amesos2,
                                    const Teuchos::ParameterList& ifpack2,
                                    const Teuchos::ParameterList& belos) {
  blameSublist("Amesos2", [&] {
    if (amesos2.isParameter("Solver") && !Amesos2::query(amesos2.get<std::string>("Solver").c_str())) {
      throw std::invalid_argument("it has no \"Solver\" named \"" + amesos2.get<std::string>("Solver") +
                                  "\".");
    }
  });
  blameSublist("Ifpack2", [&] {
    if (ifpack2.isParameter("Preconditioner") &&
        !Ifpack2Factory<Scalar>().isSupported(ifpack2.get<std::string>("Preconditioner"))) {
      throw std::invalid_argument("it has no \"Preconditioner\" named \"" +
                                  ifpack2.get<std::string>("Preconditioner") + "\".");
    }
  });
  if (belos.numParams() > 0) {
    blameSublist("Belos", [&] { ConjugateGradients<Scalar>().setParameters(Teuchos::parameterList(belos)); });
  }
}

template <class Scalar>
BlockSolve<Scalar> SolverBridge<Scalar>::amesos2(const Matrix& matrix, Teuchos::ParameterList user) {
  using Factory = Amesos2::Details::LinearSolverFactory<Block<Scalar>, tpetra::Operator<Scalar>,
                                                        typename Block<Scalar>::mag_type>;
  const auto solver = Factory().getLinearSolver(takeName(user, "Solver", "KLU2"));
  // On several ranks Debian's KLU2 13.2 solves wrongly, unless it is asked for the transpose.
  if (!isComplex<Scalar> && matrix->getComm()->getSize() > 1) user.sublist("KLU2").get("Trans", "TRANS");
  solver->setMatrix(matrix);
  user.setName("Amesos2");
  blameSublist("Amesos2", [&] { solver->setParameters(Teuchos::parameterList(user)); });
  solver->symbolic();
  solver->numeric();
  // Amesos2 takes a block's stride to be its length.
  return [solver](const Block<Scalar>& b, Block<Scalar>& x) {
    Block<Scalar> packedB(b.getMap(), b.getNumVectors(), false);
    Block<Scalar> packedX(b.getMap(), b.getNumVectors());
    packedB.assign(b);
    solver->solve(packedX, packedB);
    x.assign(packedX);
  };
}

template <class Scalar>
BlockSolve<Scalar> SolverBridge<Scalar>::ifpack2(const Matrix& matrix, int fill,
                                                 Teuchos::ParameterList user) {
  const std::string name = takeName(user, "Preconditioner", "RILUK");
  const auto preconditioner = Ifpack2Factory<Scalar>().create(name, matrix);
  for (const double raised : {1.0, 1.002, 1.01, 1.05, 1.3, 3.0}) {
    Teuchos::ParameterList list;
    if (name == "RILUK") list.set("fact: iluk level-of-fill", fill).set("fact: relative threshold", raised);
    blameSublist("Ifpack2", [&] { preconditioner->setParameters(list.setParameters(user)); });
    if (!preconditioner->isInitialized()) preconditioner->initialize();
    int sound = 0;
    try {
      preconditioner->compute();
      sound = hasPositivePivots(*preconditioner) ? 1 : 0;
    } catch (const std::runtime_error&) {
      sound = 0;  // A zero pivot, which one rank may meet alone.
    }
    int soundOnAll = 0;
    Teuchos::reduceAll(*matrix->getComm(), Teuchos::REDUCE_MIN, sound, Teuchos::outArg(soundOnAll));
    if (soundOnAll == 1) {
      return [preconditioner](const Block<Scalar>& b, Block<Scalar>& x) {
        x.putScalar(Scalar(0));
        preconditioner->apply(b, x);
      };
    }
  }
  throw std::runtime_error("its pivots are not all positive.");
}

template <class Scalar>
BlockSolve<Scalar> SolverBridge<Scalar>::belos(const Operator& matrix, const Operator& preconditioner,
                                               int steps, const Teuchos::ParameterList& user) {
  const auto parameters = belosParameters<Scalar>(steps, Real<Scalar>(1e-2));
  parameters->setParameters(user);
  return [=](const Block<Scalar>& b, Block<Scalar>& x) {
    if (runBelos(matrix, preconditioner, *parameters, b, x) <= 0) preconditioner->apply(b, x);
  };
}

template <class Scalar>
double SolverBridge<Scalar>::measureSteps(const Operator& matrix, const Operator& preconditioner,
                                          const Block<Scalar>& b, int limit) {
  const Real<Scalar> tolerance(1e-4);
  Block<Scalar> x(b.getMap(), 1);
  const int steps = runBelos(matrix, preconditioner, *belosParameters<Scalar>(limit, tolerance), b, x);
  if (steps >= 0 && steps < limit) return steps;

  Block<Scalar> residual(b, Teuchos::Copy);
  matrix->apply(x, residual, Teuchos::NO_TRANS, Scalar(-1), Scalar(1));
  const double share =
      std::log(residual.getVector(0)->norm2() / b.getVector(0)->norm2()) / std::log(tolerance);
  // A residual that has not fallen gives no rate, but a smaller one is still better.
  if (!std::isfinite(share)) return 100.0 * limit;
  return share > 0.2 ? limit / std::min(share, 1.0) : limit * (6 - 5 * share);
}

#define EPIC_INSTANTIATE(Scalar) template struct SolverBridge<Scalar>;
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
