#include "EPIC_Solve.hpp"

#include "AnasaziEPICSolMgr.hpp"
#include "EPIC_AnasaziProblem.hpp"
#include "EPIC_Load.hpp"
#include "EPIC_Signals.hpp"
#include "EPIC_Stopwatch.hpp"

#include <Teuchos_FancyOStream.hpp>
#include <Teuchos_oblackholestream.hpp>

#include <complex>
#include <iostream>

namespace epic::cli {
namespace {

using ExecutionSpace = Tpetra::MultiVector<double>::execution_space;

template <class Scalar>
Eigenpairs<Scalar> solveWithEpic(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                                 const Anasazi::EPICProgressCallback& onStep) {
  Anasazi::EPICSolMgr<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>> manager(
      makeAnasaziProblem(pencil), list);
  manager.setProgressCallback(onStep);
  manager.solve();
  return {manager.getReport(), manager.getBestVectors()};
}

/// Warnings come with the report. At a higher verbosity the library writes to standard error as it goes.
void directLibraryOutput(Teuchos::ParameterList& list, const Comm& comm) {
  Teuchos::RCP<std::ostream> target = Teuchos::rcp(new Teuchos::oblackholestream);
  if (list.get<int>("Verbosity") > Anasazi::Warnings && comm.getRank() == 0) {
    target = Teuchos::rcpFromRef(std::cerr);
  }
  list.set("Output Stream", Teuchos::fancyOStream(target));
}

template <class Scalar>
void keepPairs(const Eigenpairs<Scalar>& pairs, LoadedProblem<Scalar>& problem, Solution& solution) {
  solution.result.report = pairs.report;
  if (pairs.vectors.is_null()) {
    return;
  }
  solution.writeVectors = [vectors = pairs.vectors, labels = std::move(problem.labels)](
                              const std::string& path) { io::writeVectors(path, *vectors, labels); };
  solution.writeModeShapes = [body = problem.geometry.body, coordinates = problem.geometry.coordinates,
                              vectors = pairs.vectors,
                              values = pairs.report.eigenvalues](const std::string& path) {
    if (body) {
      io::writeModeShapes(path, *body, *vectors, values);
    } else {
      io::writeModeShapes(path, *coordinates, *vectors, values);
    }
  };
}

template <class Scalar>
Solution solveAs(const Options& options, Teuchos::ParameterList& list, const io::CommPtr& comm,
                 ProgressLine& progress) {
  Solution solution;
  Result& result = solution.result;
  result.tolerance = list.get<double>("Convergence Tolerance");
  result.which = list.get<std::string>("Which");
  result.ranks = comm->getSize();
  result.threads = ExecutionSpace().concurrency();
  result.executionSpace = executionSpace();

  progress.showPhase((options.gallery.empty() ? "Reading " : "Generating ") + options.problemName());
  const Stopwatch loading;
  LoadedProblem<Scalar> problem = Loader<Scalar>(options, comm, list, result).load();
  result.loadSeconds = loading.seconds();

  const bool isInterval = list.isParameter(intervalLowKey);
  deferStopSignals();
  progress.showPhase("Setting up for " + counted(result.rows, "row"));
  const Anasazi::EPICProgressCallback onStep = [&](const Anasazi::EPICProgress& step) {
    progress.showStep(step, isInterval ? static_cast<int>(step.eigenvalues.size()) : result.nev);
    return !onAnyRank(*comm, stopRequested());
  };
  directLibraryOutput(list, *comm);
  const auto solver = options.solver == Solver::Epic ? solveWithEpic<Scalar> : solveWithLobpcg<Scalar>;
  const Eigenpairs<Scalar> pairs = solver(problem.pencil, list, onStep);
  keepPairs(pairs, problem, solution);
  if (isInterval) {
    result.nev = static_cast<int>(pairs.report.eigenvalues.size());
  }
  if (options.participation) {
    result.participation = participationOf(pairs.vectors.get(), *problem.pencil.m, problem.geometry.sites);
  }
  for (const std::string& warning : result.report.warnings) {
    result.warnings.push_back(withoutLibraryPrefix(warning));
  }
  return solution;
}

}  // namespace

Solution solve(const Options& options, Teuchos::ParameterList list, const io::CommPtr& comm,
               ProgressLine& progress) {
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  if (options.gallery.empty() &&
      io::holdsComplexValues(options.matrix, *comm, matrixOptions(options, *comm))) {
    return solveAs<std::complex<double>>(options, list, comm, progress);
  }
#endif
  return solveAs<double>(options, list, comm, progress);
}

std::string executionSpace() {
  return ExecutionSpace::name();
}

}  // namespace epic::cli
