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
void keepPairs(const Eigenpairs<Scalar>& pairs,
               const Teuchos::RCP<const Tpetra::MultiVector<double>>& coordinates, Solution& solution) {
  solution.result.report = pairs.report;
  if (pairs.vectors.is_null()) {
    return;
  }
  solution.writeVectors = [vectors = pairs.vectors](const std::string& path) {
    io::writeVectors(path, *vectors);
  };
  solution.writeModeShapes = [coordinates, vectors = pairs.vectors,
                              values = pairs.report.eigenvalues](const std::string& path) {
    io::writeModeShapes(path, *coordinates, *vectors, values);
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
  const LoadedProblem<Scalar> problem = Loader<Scalar>(options, list, result).load(comm);
  result.loadSeconds = loading.seconds();

  deferStopSignals();
  progress.showPhase("Setting up for " + counted(result.rows, "row"));
  const Anasazi::EPICProgressCallback onStep = [&](const Anasazi::EPICProgress& step) {
    progress.showStep(step, result.nev);
    return !onAnyRank(*comm, stopRequested());
  };
  directLibraryOutput(list, *comm);
  const auto solver = options.solver == Solver::Epic ? solveWithEpic<Scalar> : solveWithLobpcg<Scalar>;
  keepPairs(solver(problem.pencil, list, onStep), problem.coordinates, solution);
  for (const std::string& warning : result.report.warnings) {
    result.warnings.push_back(withoutLibraryPrefix(warning));
  }
  return solution;
}

}  // namespace

Solution solve(const Options& options, Teuchos::ParameterList list, const io::CommPtr& comm,
               ProgressLine& progress) {
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  const auto isComplex = [&](const std::string& file) {
    return !file.empty() && io::holdsComplexValues(file, *comm, sizeLimits(options));
  };
  if (options.gallery.empty() && (isComplex(options.matrix) || isComplex(options.mass))) {
    return solveAs<std::complex<double>>(options, list, comm, progress);
  }
#endif
  return solveAs<double>(options, list, comm, progress);
}

std::string executionSpace() {
  return ExecutionSpace::name();
}

}  // namespace epic::cli
