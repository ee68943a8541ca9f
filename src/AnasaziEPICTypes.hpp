/// \file
/// What Anasazi::EPICSolMgr tells about a solve, beyond Anasazi's Converged and Unconverged.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace Anasazi {

/// Why a solve ended. Later releases may add reasons. docs/stop-reasons.md says what to do about each.
enum class EPICStopReason {
  NotRun,
  Converged,
  IterationLimit,
  RoundingFloor,          ///< The tolerance is below what rounding allows.
  Stagnation,             ///< No progress, well above the rounding floor.
  Interrupted,            ///< By the progress callback or the debug status test.
  NotHermitian,           ///< A or M.
  IndefiniteMass,         ///< M, or the pencil where M is singular.
  TooFewEigenvalues,      ///< More pairs were wanted than the constraints and the rank of M leave.
  UselessPreconditioner,  ///< T gives no new direction.
  NotFinite,              ///< An operator or the start gave a NaN or an infinity.
  Unconfirmed,            ///< Every pair passed, but the list may lack a value.
};

/// A stable name in snake case, such as "iteration_limit".
std::string toString(EPICStopReason reason);

/// How the search for a missed eigenvalue ended.
enum class EPICGuardOutcome { NotRun, NotNeeded, Passed, Inconclusive };

/// A stable name in snake case, such as "not_needed".
std::string toString(EPICGuardOutcome outcome);

/// What proves that no eigenvalue is missing from the list.
enum class EPICCertificate { None, Inertia };

/// "none" or "inertia".
std::string toString(EPICCertificate certificate);

/// The state after one step. Pairs are in the order of "Which".
struct EPICProgress {
  int step = 0;
  int iterations = 0;
  long long preconditionerApplications = 0;
  int numConverged = 0;
  std::vector<double> eigenvalues;
  /// Each pair's latest residual in the measure of the stopping test; NaN until it is first measured.
  std::vector<double> residuals;
};

/// Called after each step, on every rank that has set it. Return false to stop the solve: with Tpetra on any
/// rank, and otherwise on all alike.
using EPICProgressCallback = std::function<bool(const EPICProgress&)>;

/// The same on all ranks, apart from the times and the threads.
struct EPICReport {
  EPICStopReason stopReason = EPICStopReason::NotRun;
  /// The reason as a sentence, with the figures behind it.
  std::string message;

  /// The best approximations, converged or not, in the order of "Which". At most nev of them.
  std::vector<double> eigenvalues;
  /// In the measure of the stopping test, computed afresh from A and M.
  std::vector<double> residuals;
  /// ‖Ax − λMx‖₂ with xᴴMx = 1.
  std::vector<double> residualNorms;
  std::vector<bool> converged;

  /// As LOBPCG counts them: one for each "Block Size" columns through T. The guard's are not counted.
  int iterations = 0;
  int steps = 0;
  /// In columns, the guard's included. With no T, the columns that would have gone through it.
  long long preconditionerApplications = 0;
  long long operatorApplications = 0;
  long long massApplications = 0;

  EPICGuardOutcome guard = EPICGuardOutcome::NotRun;

  /// "None", "User", or the last automatic one, with why it was chosen and the σ of A − σM.
  std::string preconditioner;
  std::string preconditionerReason;
  double shift = 0;

  /// All that comes before the first step, T included, and all that comes after.
  double setupSeconds = 0;
  double solveSeconds = 0;
  /// Parts of the two above: applying T, rebuilding it during the solve, and applying A and M.
  double preconditionerSeconds = 0;
  double preconditionerRebuildSeconds = 0;
  double operatorSeconds = 0;

  std::vector<EPICProgress> history;

  /// For each eigenvalue, absolute. docs/internals/method.md says when it is a bound.
  std::vector<double> errorEstimates;
  EPICCertificate certificate = EPICCertificate::None;
  /// The sentences that the verbosity Warnings prints, apart from `message`.
  std::vector<std::string> warnings;
  /// The host threads of this rank.
  int threads = 1;
  /// For each eigenvalue: the place, in the manager's previous report, of the mode that it continues, or −1.
  std::vector<int> predecessors;
};

}  // namespace Anasazi
