#include "EPIC_Solve.hpp"

#include "EPIC_Cores.hpp"
#include "EPIC_Driver.hpp"
#include "EPIC_Load.hpp"
#include "EPIC_Lobpcg.hpp"
#include "EPIC_MassShare.hpp"
#include "EPIC_Signals.hpp"
#include "EPIC_SingularValues.hpp"
#include "EPIC_Stopwatch.hpp"
#include "support/EPIC_Phase.hpp"
#include "support/EPIC_Threads.hpp"

#include <complex>

namespace epic::cli {
namespace {

using ExecutionSpace = Tpetra::MultiVector<double>::execution_space;

template <class Scalar>
void keepPairs(const Eigenpairs<Scalar>& pairs, LoadedProblem<Scalar>& problem, bool realForm,
               Solution& solution) {
  solution.result.report = pairs.report;
  if (pairs.vectors.is_null()) {
    return;
  }
  solution.writeVectors = [vectors = pairs.vectors, labels = std::move(problem.labels),
                           realForm](const std::string& path) {
    io::writeVectors(path, *vectors, labels, realForm);
  };
  solution.writeModeShapes = [body = problem.geometry.body, coordinates = problem.geometry.coordinates,
                              vectors = pairs.vectors, values = pairs.report.eigenvalues,
                              realForm](const std::string& path) {
    if (body) {
      io::writeModeShapes(path, *body, *vectors, values, realForm);
    } else {
      io::writeModeShapes(path, *coordinates, *vectors, values, realForm);
    }
  };
}

template <class Scalar>
Eigenpairs<Scalar> findPairs(const Options& options, const LoadedProblem<Scalar>& problem,
                             Teuchos::ParameterList& list, const Anasazi::EPICProgressCallback& onStep,
                             Solution& solution) {
  if constexpr (std::is_same_v<Scalar, double>) {
    if (options.singularValues) {
      const driver::SingularTriplets triplets = driver::findSingularTriplets(problem.pencil, list, onStep);
      if (!triplets.left.is_null()) {
        solution.writeLeftVectors = [left = triplets.left](const std::string& path) {
          io::writeVectors(path, *left);
        };
      }
      return {triplets.report, triplets.right};
    }
  }
  if (options.massShare) {
    return solveToMassShare(problem.pencil, *options.massShare, problem.geometry.sites, list, onStep);
  }
  return options.solver == Solver::Epic ? driver::solve(problem.pencil, list, onStep)
                                        : solveWithLobpcg(problem.pencil, list, onStep);
}

template <class Scalar>
Solution solveAs(const Options& options, Teuchos::ParameterList& list, const io::CommPtr& comm,
                 ProgressLine& progress) {
  Solution solution;
  Result& result = solution.result;
  result.tolerance = list.get<double>("Convergence Tolerance");
  result.which = list.get<std::string>("Which");
  result.ranks = comm->getSize();
  driver::chooseThreads(list, *comm);
  result.threads = list.get<int>("Threads");
  const detail::HostThreads threads(result.threads);
  result.executionSpace = executionSpace();

  progress.showPhase((options.gallery.empty() ? "Reading " : "Generating ") + options.problemName());
  const Stopwatch loading;
  LoadedProblem<Scalar> problem = Loader<Scalar>(options, comm, list, result).load();
  result.loadSeconds = loading.seconds();

  const bool isInterval = list.isParameter(intervalLowKey);
  deferStopSignals();
  progress.showPhase("Setting up for " + counted(result.rows, "row"));
  const Anasazi::EPICProgressCallback onStep = [&](const Anasazi::EPICProgress& step) {
    progress.showStep(
        step, isInterval || options.massShare ? static_cast<int>(step.eigenvalues.size()) : result.nev);
    return !onAnyRank(*comm, stopRequested());
  };
  const detail::PhaseWatch watch([&](const char* phase) {
    progress.showWork(phase);
    return !stopRequested();
  });
  driver::directLibraryOutput(list, comm->getRank());
  const Eigenpairs<Scalar> pairs = findPairs(options, problem, list, onStep, solution);
  keepPairs(pairs, problem, list.get<bool>(realFormKey), solution);
  if (isInterval || options.massShare) {
    result.nev = static_cast<int>(pairs.report.eigenvalues.size());
  }
  if (options.participation) {
    result.participation = participationOf(pairs.vectors.get(), *problem.pencil.m, problem.geometry.sites);
  }
  result.warnings.insert(result.warnings.end(), pairs.report.warnings.begin(), pairs.report.warnings.end());
  return solution;
}

}  // namespace

Solution solve(const Options& options, Teuchos::ParameterList list, const io::CommPtr& comm,
               ProgressLine& progress) {
  const bool isComplex = options.gallery.empty() && !options.singularValues &&
                         io::holdsComplexValues(options.matrix, *comm, matrixOptions(options, *comm));
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  if (isComplex) {
    return solveAs<std::complex<double>>(options, list.set(realFormKey, false), comm, progress);
  }
#endif
  if (isComplex && options.solver != Solver::Epic) {
    throw std::invalid_argument(
        "the values are complex, and this Trilinos was built without a complex LOBPCG");
  }
  list.set(realFormKey, isComplex);
  return solveAs<double>(options, list, comm, progress);
}

std::string executionSpace() {
  return ExecutionSpace::name();
}

}  // namespace epic::cli
