/// \file
/// Anasazi::EPICSolMgr, which takes the place of Anasazi::LOBPCGSolMgr.
#pragma once

// Programs written for LOBPCGSolMgr get Anasazi's stock classes through its header, so this one has them too.
#include <AnasaziBasicOrthoManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziICGSOrthoManager.hpp>
#include <AnasaziOutputManager.hpp>
#include <AnasaziOutputStreamTraits.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <AnasaziSolverManager.hpp>
#include <AnasaziStatusTestCombo.hpp>
#include <AnasaziStatusTestMaxIters.hpp>
#include <AnasaziStatusTestOutput.hpp>
#include <AnasaziStatusTestResNorm.hpp>
#include <AnasaziStatusTestWithOrdering.hpp>
#include <Teuchos_TimeMonitor.hpp>

#include <utility>

#include "AnasaziEPIC.hpp"
#include "AnasaziEPICTypes.hpp"
#include "binding/EPIC_Search.hpp"

namespace Anasazi {

/// Finds the smallest (or largest) eigenpairs of a Hermitian pencil A x = λ M x. ScalarType is float, double
/// or either complex type. docs/parameters.md lists the keys, and docs/migration.md how it differs from
/// LOBPCG.
template <class ScalarType, class MV, class OP>
class EPICSolMgr : public SolverManager<ScalarType, MV, OP> {
  using Test = Teuchos::RCP<StatusTest<ScalarType, MV, OP>>;

 public:
  /// Writes the defaults that it uses into the list, and ignores keys that it does not know.
  /// \throws std::invalid_argument if the problem is null, not set, not Hermitian or without an initial
  /// vector, or a parameter is out of range; Teuchos::Exceptions::InvalidParameterType if one has the wrong
  /// type.
  EPICSolMgr(const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem, Teuchos::ParameterList& pl)
      : problem_(problem) {
    epic::detail::requireSolvable(problem);
    settings_ = epic::detail::parseSettings(pl, problem->getNEV(), singlePrecision);
    state_ = epic::detail::readObject<LOBPCGState<ScalarType, MV>>(pl, "Init");
    auto stream = epic::detail::readObject<Teuchos::FancyOStream>(pl, "Output Stream");
    if (stream.is_null()) {
      stream = OutputStreamTraits<OP>::getOutputStream(*problem->getOperator(), settings_.outputProcessor);
    }
    printer_ = Teuchos::rcp(new OutputManager<ScalarType>(settings_.verbosity, stream));
    listWarnings_ = std::exchange(settings_.warnings, {});
    for (const std::string& warning : listWarnings_) {
      printer_->stream(Warnings) << "EPIC warning: " << warning << '\n';
    }
  }

  /// Puts the pairs that converged in the problem's solution. A numerical failure is Unconverged, and
  /// getReport() names it. Each call fetches the problem's operators, vectors and nev anew. With Tpetra, an
  /// exception on one rank is thrown on all, or else ends the job.
  ReturnType solve() override {
    epic::detail::requireSolvable(problem_);
    problem_->setSolution(emptySolution());
    report_ = {};
    bestVectors_ = Teuchos::null;
    {
      const Teuchos::TimeMonitor monitor(*solveTimer_);
      run();
    }
    if (printer_->isVerbosity(FinalSummary))
      epic::detail::printSummary(printer_->stream(FinalSummary), report_);
    if (printer_->isVerbosity(TimingDetails))
      Teuchos::TimeMonitor::summarize(printer_->stream(TimingDetails));
    return report_.stopReason == EPICStopReason::Converged ? Converged : Unconverged;
  }

  const Eigenproblem<ScalarType, MV, OP>& getProblem() const override { return *problem_; }

  /// One for each "Block Size" columns through T, so that a limit means what it does for LOBPCG.
  int getNumIters() const override { return report_.iterations; }

  /// The whole solve, and the part of it spent on the locking test and on handing over the converged vectors.
  Teuchos::Array<Teuchos::RCP<Teuchos::Time>> getTimers() const override {
    return Teuchos::tuple(solveTimer_, lockingTimer_);
  }

  /// Replaces the residual test: the pairs in its whichVecs() have converged.
  void setGlobalStatusTest(const Test& global) { globalTest_ = global; }
  const Test& getGlobalStatusTest() const { return globalTest_; }

  /// With "Use Locking", replaces the locking test: when it passes, the pairs in its whichVecs() have
  /// converged.
  void setLockingStatusTest(const Test& locking) { lockingTest_ = locking; }
  const Test& getLockingStatusTest() const { return lockingTest_; }

  /// Runs before each step. If it passes, solve() returns Unconverged with no pairs.
  void setDebugStatusTest(const Test& debug) { debugTest_ = debug; }
  const Test& getDebugStatusTest() const { return debugTest_; }

  void setProgressCallback(EPICProgressCallback callback) { progress_ = std::move(callback); }

  /// How the last solve went.
  const EPICReport& getReport() const { return report_; }

  /// The vectors of getReport().eigenvalues, converged or not; null if there are none. When all converged,
  /// this is the solution's Evecs itself.
  Teuchos::RCP<const MV> getBestVectors() const { return bestVectors_; }

  /// Each key that a file can hold, with its description and default. Defaults that depend on nev are those
  /// for one pair.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() {
    return Teuchos::rcp(new Teuchos::ParameterList(epic::detail::validSolverParameters(singlePrecision)));
  }

 private:
  using Solver = EPIC<ScalarType, MV, OP>;
  static constexpr bool singlePrecision = epic::detail::isSinglePrecision<ScalarType>;

  static Eigensolution<ScalarType, MV> emptySolution() {
    Eigensolution<ScalarType, MV> solution;
    solution.numVecs = 0;
    return solution;
  }

  void run() {
    epic::detail::Settings settings = settings_;
    settings.lockingByTest = !lockingTest_.is_null();
    Solver solver(problem_, printer_, globalTest_, settings);
    solver.automatic_ = std::exchange(automatic_, {});
    epic::detail::runOnRanksAndThreads(*problem_, settings.threads, [&] { solveWith(solver, settings); });
  }

  void solveWith(Solver& solver, const epic::detail::Settings& settings) {
    const double startTime = Teuchos::Time::wallTime();
    solver.bind();

    const bool hasState = !state_.is_null() && !state_->X.is_null();
    // A hook that only prints may be set on one rank, but all ranks must compare outcomes after it.
    const bool hasTests =
        epic::detail::holdsOnAnyRank("the set-up", [&] { return globalTest_ || lockingTest_ || debugTest_; });
    const bool hasCallback = epic::detail::holdsOnAnyRank("the set-up", [&] { return progress_ != nullptr; });
    epic::detail::SolveHooks hooks{
        [&] { return hasTests ? runStatusTests(solver) : epic::detail::Verdict(); },
        [&](const EPICProgress& progress) {
          print(progress);
          return !hasCallback || callBack(progress);
        }};
    hooks.watchesPairs = hasTests;
    auto answer = epic::detail::Search(*solver.bound_, settings, problem_->getNEV(), hooks, startTime)
                      .run(hasState ? state_->X : problem_->getInitVec());
    report_ = std::move(answer.report);
    report_.threads = epic::detail::threadCount();

    describePreconditioner(solver);
    if (settings_.preconditioner.reuse) automatic_ = solver.automatic_;
    for (const std::string& warning : report_.warnings) solver.warn(warning);
    report_.warnings = listWarnings_;
    report_.warnings.insert(report_.warnings.end(), solver.warnings_.begin(), solver.warnings_.end());
    if (report_.stopReason != EPICStopReason::Converged) solver.warn(report_.message);
    publish(answer.vectors);
  }

  epic::detail::Verdict runStatusTests(Solver& solver) {
    epic::detail::Verdict verdict;
    const auto failure = epic::detail::attempt("a status test", [&] {
      if (!globalTest_.is_null()) {
        globalTest_->checkStatus(&solver);
        verdict.passed = globalTest_->whichVecs();
        if (printer_->isVerbosity(StatusTestDetails) || printer_->isVerbosity(Debug)) {
          globalTest_->print(*printer_->getFancyOStream());
        }
      }
      if (!lockingTest_.is_null() && settings_.maxLocked > 0) {
        const Teuchos::TimeMonitor monitor(*lockingTimer_);
        if (lockingTest_->checkStatus(&solver) == Passed) verdict.locked = lockingTest_->whichVecs();
      }
      verdict.stop = !debugTest_.is_null() && debugTest_->checkStatus(&solver) == Passed;
    });
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const AnasaziError& error) {
      printer_->stream(Errors) << "EPIC: a status test failed: " << error.what() << '\n';
      verdict.stop = true;
    }
    return verdict;
  }

  void print(const EPICProgress& progress) const {
    if (printer_->isVerbosity(IterationDetails) || printer_->isVerbosity(Debug)) {
      epic::detail::printStep(*printer_->getFancyOStream(), progress);
    }
  }

  bool callBack(const EPICProgress& progress) const {
    const auto asksToStop = [&] { return progress_ && !progress_(progress); };
    return !epic::detail::holdsOnAnyRank("the progress callback", asksToStop);
  }

  void describePreconditioner(Solver& solver) {
    report_.preconditioner = problem_->getPrec().is_null() ? "None" : "User";
    if (solver.automatic_.control == nullptr) return;
    const epic::detail::PreconditionerSummary summary = solver.automatic_.control->summary();
    report_.preconditioner = summary.name;
    report_.preconditionerReason = summary.reason;
    report_.shift = summary.shift;
    for (const std::string& warning : summary.warnings) solver.warn(warning);
  }

  void publish(const Teuchos::RCP<MV>& vectors) {
    const Teuchos::TimeMonitor monitor(*lockingTimer_);
    const int count = static_cast<int>(report_.eigenvalues.size());
    Eigensolution<ScalarType, MV> solution = emptySolution();
    std::vector<int> converged;
    for (int pair = 0; pair < count; ++pair) {
      if (!report_.converged[pair]) continue;
      converged.push_back(pair);
      solution.Evals.emplace_back().set(
          static_cast<typename Solver::MagnitudeType>(report_.eigenvalues[pair]), 0);
    }
    solution.numVecs = static_cast<int>(converged.size());
    solution.index.assign(converged.size(), 0);
    if (solution.numVecs > 0) {
      solution.Espace = solution.Evecs = solution.numVecs == count
                                             ? vectors
                                             : MultiVecTraits<ScalarType, MV>::CloneCopy(*vectors, converged);
    }
    bestVectors_ = vectors;
    problem_->setSolution(solution);
  }

  Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>> problem_;
  epic::detail::Settings settings_;
  std::vector<std::string> listWarnings_;
  Teuchos::RCP<LOBPCGState<ScalarType, MV>> state_;
  Teuchos::RCP<OutputManager<ScalarType>> printer_;
  Teuchos::RCP<Teuchos::Time> solveTimer_ = Teuchos::TimeMonitor::getNewTimer("Anasazi: EPICSolMgr::solve()");
  Teuchos::RCP<Teuchos::Time> lockingTimer_ =
      Teuchos::TimeMonitor::getNewTimer("Anasazi: EPICSolMgr locking");
  Test globalTest_;
  Test lockingTest_;
  Test debugTest_;
  EPICProgressCallback progress_;

  epic::detail::BuiltPreconditioner automatic_;
  EPICReport report_;
  Teuchos::RCP<const MV> bestVectors_;
};

}  // namespace Anasazi
