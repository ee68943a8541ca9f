// The epic command. docs/command.md is its manual.
#include "EPIC_Collective.hpp"
#include "EPIC_Cores.hpp"
#include "EPIC_GuestComm.hpp"
#include "EPIC_Options.hpp"
#include "EPIC_Outputs.hpp"
#include "EPIC_Parameters.hpp"
#include "EPIC_Solve.hpp"
#include "EPIC_Text.hpp"
#include "support/EPIC_FailureWatch.hpp"

#include <Trilinos_version.h>
#include <AnasaziTypes.hpp>
#include <Teuchos_DefaultComm.hpp>
#include <Tpetra_Core.hpp>
#ifdef _OPENMP
#include <omp.h>
#endif

#include <algorithm>
#include <iostream>
#include <iterator>
#include <set>

namespace epic::cli {
namespace {

constexpr int success = 0;
constexpr int notConverged = 1;
constexpr int badInput = 2;

void print(const Comm& comm, const std::string& text) {
  onRankZero(comm, [&text] {
    if (!(std::cout << text << std::flush)) {
      throw std::runtime_error("standard output: cannot be written");
    }
    return "";
  });
}

void warn(const Comm& comm, const std::vector<std::string>& warnings) {
  std::set<std::string> shown;
  for (const std::string& warning : warnings) {
    if (comm.getRank() == 0 && shown.insert(warning).second) {
      std::cerr << "epic: warning: " + warning + "\n";
    }
  }
}

Solution solveWithProgress(const Options& options, const Teuchos::ParameterList& list,
                           const Teuchos::RCP<const Comm>& comm) {
  const bool libraryIsSilent = list.get<int>("Verbosity") <= Anasazi::Warnings;
  const bool suits = !options.quiet && libraryIsSilent && ProgressLine::suitsTerminal();
  ProgressLine progress(comm->getRank() == 0 && (options.forceProgress || suits));
  return solve(options, list, comm, progress);
}

void showResult(const Options& options, const Result& result) {
  if (!options.quiet && options.json != standardOutput) {
    writeTable(std::cout, options, result);
    std::cout.flush();
  }
  if (!result.converged()) {
    std::cerr << "epic: not converged: " + result.report.message + "\n";
  }
}

/// For a run that stopped while it was still making progress.
void showHowToResume(const Options& options, const Solution& solution) {
  const Anasazi::EPICStopReason reason = solution.result.report.stopReason;
  if (!options.quiet && !options.singularValues && solution.writeVectors &&
      (reason == Anasazi::EPICStopReason::Interrupted || reason == Anasazi::EPICStopReason::IterationLimit)) {
    std::cerr << (options.vectors.empty()
                      ? "epic: with --vectors=FILE a stopped run can be resumed\n"
                      : "epic: to go on from here, add --start=" + options.vectors + "\n");
  }
}

int runSolver(const Options& options, const Teuchos::ParameterList& list,
              std::vector<std::string> earlyWarnings, const Teuchos::RCP<const Comm>& comm) {
  checkOutputs(options, *comm);
  const std::vector<std::string> aboutNames = misleadingNames(options);
  warn(*comm, aboutNames);
  earlyWarnings.insert(earlyWarnings.end(), aboutNames.begin(), aboutNames.end());
  Solution solution = solveWithProgress(options, list, comm);
  Result& result = solution.result;
  warn(*comm, result.warnings);
  result.warnings.insert(result.warnings.begin(), earlyWarnings.begin(), earlyWarnings.end());
  if (comm->getRank() == 0) {
    showResult(options, result);
  }
  writeOutputs(options, solution, *comm);
  if (comm->getRank() == 0) {
    showHowToResume(options, solution);
  }
  return result.converged() ? success : notConverged;
}

int run(const Options& options, const Teuchos::RCP<const Comm>& comm) {
  if (options.action == Action::Help) {
    print(*comm, helpText());
    return success;
  }
  if (options.action == Action::Version) {
    print(*comm, "epic " EPIC_COMMAND_VERSION "\nTrilinos " TRILINOS_VERSION_STRING "\nExecution space: " +
                     executionSpace() + "\n");
    return success;
  }
  std::vector<std::string> warnings;
  const Teuchos::ParameterList list = makeParameters(options, *comm, warnings);
  warn(*comm, warnings);
  if (options.action == Action::PrintParameters) {
    print(*comm, formatParameters(list, options.printedFormat));
    return success;
  }
  return runSolver(options, list, warnings, comm);
}

/// Before Kokkos starts, so that its threads are those of the solve.
void setOpenMpThreads([[maybe_unused]] const std::vector<std::string>& arguments) {
#ifdef _OPENMP
  // This is OpenMP's default. Left unsaid, Kokkos prints advice into the standard output.
  setenv("OMP_PROC_BIND", "false", 0);
  try {
    const std::optional<int> given = parseOptions(arguments).threads;
    omp_set_num_threads(given ? *given : driver::defaultThreads(*Teuchos::DefaultComm<int>::getComm()));
  } catch (const std::invalid_argument&) {
    return;  // The run meets the same error, and reports it.
  }
#endif
}

int runAndReportErrors(const std::vector<std::string>& arguments) {
  static_assert(detail::FailureWatch::exitStatus == badInput);
  const auto comm = Tpetra::getDefaultComm();
  const detail::FailureWatch watch(comm.get());
  const std::string outOfMemory = "out of memory; ask for fewer pairs, or spread the problem over more nodes";
  int status = badInput;
  try {
    detail::together("the command", [&] { status = run(parseOptions(arguments), comm); });
  } catch (const std::exception& error) {
    if (comm->getRank() == 0) {
      std::cerr << "epic: " + (driver::meansOutOfMemory(error) ? outOfMemory : causeOf(error)) + "\n";
    }
    return badInput;
  }
  return status;
}

}  // namespace
}  // namespace epic::cli

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const epic::driver::MpiSession mpi;
  epic::cli::setOpenMpThreads(arguments);

  // Kokkos would answer --help itself, so it sees only its own options.
  std::vector<char*> forKokkos{argv[0]};
  std::copy_if(argv + 1, argv + argc, std::back_inserter(forKokkos), epic::cli::isKokkosOption);
  int count = static_cast<int>(forKokkos.size());
  forKokkos.push_back(nullptr);
  char** values = forKokkos.data();
  try {
    const Tpetra::ScopeGuard scope(&count, &values);
    return epic::cli::runAndReportErrors(arguments);
  } catch (const std::exception& error) {
    std::cerr << "epic: cannot start: " << epic::cli::causeOf(error) << '\n';
    return epic::cli::badInput;
  }
}
