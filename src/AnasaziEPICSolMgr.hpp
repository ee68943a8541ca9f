/// \file
/// Anasazi::EPICSolMgr, which takes the place of the managers of LOBPCG, BlockDavidson, TraceMin,
/// TraceMinDavidson and RTR.
#pragma once

// Programs written for those managers get Anasazi's stock classes through their headers, so this has them
// too.
#include <AnasaziBasicOrthoManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziICGSOrthoManager.hpp>
#include <AnasaziOutputManager.hpp>
#include <AnasaziOutputStreamTraits.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <AnasaziSolverManager.hpp>
#include <AnasaziSolverUtils.hpp>
#include <AnasaziStatusTestCombo.hpp>
#include <AnasaziStatusTestMaxIters.hpp>
#include <AnasaziStatusTestOutput.hpp>
#include <AnasaziStatusTestResNorm.hpp>
#include <AnasaziStatusTestWithOrdering.hpp>
#include <Teuchos_TimeMonitor.hpp>

#include <memory>
#include <utility>

#include "AnasaziEPIC.hpp"
#include "AnasaziEPICTypes.hpp"

namespace Anasazi {

template <class ScalarType, class MV, class OP>
class EPICKrylovSchurSolMgr;

/// Finds the smallest (or largest) eigenpairs of a Hermitian pencil A x = λ M x. ScalarType is float, double
/// or either complex type. docs/parameters.md lists the keys, and docs/anasazi.md how it differs from
/// Anasazi's managers.
template <class ScalarType, class MV, class OP>
class EPICSolMgr : public SolverManager<ScalarType, MV, OP> {
  using Test = Teuchos::RCP<StatusTest<ScalarType, MV, OP>>;

 public:
  /// Writes the defaults that it uses into the list, and ignores keys that it does not know.
  /// \throws std::invalid_argument if the problem is null, not set, not Hermitian or without an initial
  /// vector, or a parameter is out of range; Teuchos::Exceptions::InvalidParameterType if one has the wrong
  /// type.
  EPICSolMgr(const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem, Teuchos::ParameterList& pl)
      : EPICSolMgr(problem, pl, settingsFor(problem, pl)) {}

  /// Puts the pairs that converged in the problem's solution. A numerical failure is Unconverged, and
  /// getReport() names it. With Tpetra, an exception on one rank is thrown on all, or else ends the job.
  ///
  /// Each call reads the problem's operators and nev anew. After update(), or if nev or the values of Tpetra
  /// matrices have changed, it goes on from the last call: with its T for as long as that pays, and from its
  /// eigenvectors unless setInitVec() has given others.
  ReturnType solve() override {
    epic::detail::requireSolvable(problem_);
    problem_->setSolution(emptySolution());
    report_ = {};
    bestVectors_ = Teuchos::null;
    {
      const Teuchos::TimeMonitor monitor(*solveTimer_);
      const auto release = [](Solver* solver) { solver->release(); };
      const std::unique_ptr<Solver, decltype(release)> releaseAtEnd(solver_.get(), release);
      epic::detail::runOnRanksAndThreads(*problem_, settings().threads, [&] { run(); });
    }
    if (printer_->isVerbosity(FinalSummary))
      epic::detail::printSummary(printer_->stream(FinalSummary), report_);
    if (printer_->isVerbosity(TimingDetails))
      Teuchos::TimeMonitor::summarize(printer_->stream(TimingDetails));
    return report_.stopReason == EPICStopReason::Converged ? Converged : Unconverged;
  }

  /// Says that the problem's operators have become the next of a sequence.
  void update() { solver_->expectUpdate(); }
  /// The same, and sets them on the problem.
  /// \throws std::invalid_argument, with the problem unchanged, if `a` is null.
  void update(const Teuchos::RCP<const OP>& a, const Teuchos::RCP<const OP>& m) {
    if (a.is_null()) throw std::invalid_argument("EPIC: update() needs an operator A.");
    problem_->setOperator(a);
    problem_->setA(a);
    problem_->setM(m);
    problem_->setProblem();
    update();
  }
  /// The same, where M stays as it is.
  void update(const Teuchos::RCP<const OP>& a) { update(a, problem_->getM()); }

  /// Frees what the last solve left, so that the next one starts afresh.
  void reset() { solver_->reset(); }

  const Eigenproblem<ScalarType, MV, OP>& getProblem() const override { return *problem_; }

  /// One for each "Block Size" columns through T, so that a limit means what it does for LOBPCG.
  int getNumIters() const override { return report_.iterations; }

  /// The whole solve, and the part of it spent on the locking test and on handing over the converged vectors.
  /// With a list for a manager that restarts, a timer of that lies between them, and stays at zero.
  Teuchos::Array<Teuchos::RCP<Teuchos::Time>> getTimers() const override {
    if (!settings().hasRestarts) return Teuchos::tuple(solveTimer_, lockingTimer_);
    return Teuchos::tuple(solveTimer_, Teuchos::TimeMonitor::getNewTimer("Anasazi: EPICSolMgr restarting"),
                          lockingTimer_);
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
  friend class EPICKrylovSchurSolMgr<ScalarType, MV, OP>;
  using Solver = epic::detail::Solver<ScalarType, MV, OP>;
  using View = EPIC<ScalarType, MV, OP>;
  static constexpr bool singlePrecision = epic::detail::isSinglePrecision<ScalarType>;

  static epic::detail::Settings settingsFor(const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem,
                                            Teuchos::ParameterList& pl) {
    epic::detail::requireSolvable(problem);
    return epic::detail::parseSettings(pl, problem->getNEV(), singlePrecision);
  }

  EPICSolMgr(const Teuchos::RCP<Eigenproblem<ScalarType, MV, OP>>& problem, Teuchos::ParameterList& pl,
             epic::detail::Settings parsed)
      : problem_(problem),
        solver_(new Solver(std::move(parsed))),
        state_(epic::detail::readObject<LOBPCGState<ScalarType, MV>>(pl, "Init")) {
    auto stream = epic::detail::readObject<Teuchos::FancyOStream>(pl, "Output Stream");
    if (stream.is_null()) {
      stream = OutputStreamTraits<OP>::getOutputStream(*problem->getOperator(), settings().outputProcessor);
    }
    printer_ = Teuchos::rcp(new OutputManager<ScalarType>(settings().verbosity, stream));
    for (const std::string& warning : settings().warnings) warn(warning, settings().verbosityOfFaults);
  }

  epic::detail::Settings& settings() const { return solver_->settings(); }

  void warn(const std::string& warning, int verbosity = Warnings) const {
    printer_->stream(static_cast<MsgType>(verbosity)) << "EPIC warning: " << warning << '\n';
  }

  static Eigensolution<ScalarType, MV> emptySolution() {
    Eigensolution<ScalarType, MV> solution;
    solution.numVecs = 0;
    return solution;
  }

  void run() {
    settings().lockingByTest = !lockingTest_.is_null();
    View view(problem_, printer_, globalTest_, solver_);
    std::vector<std::string> ofSetUp;
    solver_->setUp(*problem_, problem_->getNEV(), view.getAuxVecs(), ofSetUp);
    for (const std::string& warning : ofSetUp) warn(warning);

    auto answer = solver_->solve(state_.is_null() ? Teuchos::null : state_->X, hooksFor(view));
    report_ = std::move(answer.report);
    for (const std::string& warning : report_.warnings) warn(warning);
    for (const auto* earlier : {&ofSetUp, &settings().warnings})
      report_.warnings.insert(report_.warnings.begin(), earlier->begin(), earlier->end());
    if (report_.stopReason != EPICStopReason::Converged) {
      warn(report_.message,
           report_.stopReason == EPICStopReason::Interrupted ? Warnings : settings().verbosityOfFaults);
    }
    publish(answer.vectors);
  }

  epic::detail::SolveHooks hooksFor(View& view) {
    // A hook that only prints may be set on one rank, but all ranks must compare outcomes after it.
    const bool hasTests =
        epic::detail::holdsOnAnyRank("the set-up", [&] { return globalTest_ || lockingTest_ || debugTest_; });
    const bool hasCallback = epic::detail::holdsOnAnyRank("the set-up", [&] { return progress_ != nullptr; });
    epic::detail::SolveHooks hooks{
        [this, &view, hasTests] { return hasTests ? runStatusTests(view) : epic::detail::Verdict(); },
        [this, hasCallback](const EPICProgress& progress) {
          print(progress);
          return !hasCallback || callBack(progress);
        }};
    hooks.watchesPairs = hasTests;
    return hooks;
  }

  epic::detail::Verdict runStatusTests(View& solver) {
    epic::detail::Verdict verdict;
    const auto failure = epic::detail::attempt("a status test", [&] {
      if (!globalTest_.is_null()) {
        globalTest_->checkStatus(&solver);
        verdict.passed = globalTest_->whichVecs();
        if (printer_->isVerbosity(StatusTestDetails) || printer_->isVerbosity(Debug)) {
          globalTest_->print(*printer_->getFancyOStream());
        }
      }
      if (!lockingTest_.is_null() && settings().maxLocked > 0) {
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

  void publish(const Teuchos::RCP<MV>& vectors) {
    const Teuchos::TimeMonitor monitor(*lockingTimer_);
    const int count = static_cast<int>(report_.eigenvalues.size());
    Eigensolution<ScalarType, MV> solution = emptySolution();
    std::vector<int> converged;
    for (int pair = 0; pair < count; ++pair) {
      if (!report_.converged[pair]) continue;
      converged.push_back(pair);
      solution.Evals.emplace_back().set(static_cast<typename View::MagnitudeType>(report_.eigenvalues[pair]),
                                        0);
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
  Teuchos::RCP<Solver> solver_;
  Teuchos::RCP<LOBPCGState<ScalarType, MV>> state_;
  Teuchos::RCP<OutputManager<ScalarType>> printer_;
  Teuchos::RCP<Teuchos::Time> solveTimer_ = Teuchos::TimeMonitor::getNewTimer("Anasazi: EPICSolMgr::solve()");
  Teuchos::RCP<Teuchos::Time> lockingTimer_ =
      Teuchos::TimeMonitor::getNewTimer("Anasazi: EPICSolMgr locking");
  Test globalTest_;
  Test lockingTest_;
  Test debugTest_;
  EPICProgressCallback progress_;

  EPICReport report_;
  Teuchos::RCP<const MV> bestVectors_;
};

/// Where TraceMin's managers are, so that only the class name changes.
namespace Experimental {
using Anasazi::EPICSolMgr;
}

}  // namespace Anasazi
