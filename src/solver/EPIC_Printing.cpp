#include "EPIC_Printing.hpp"

#include <cmath>
#include <iomanip>
#include <sstream>

namespace Anasazi {

std::string toString(EPICStopReason reason) {
  switch (reason) {
    case EPICStopReason::Converged:
      return "converged";
    case EPICStopReason::IterationLimit:
      return "iteration_limit";
    case EPICStopReason::RoundingFloor:
      return "rounding_floor";
    case EPICStopReason::Stagnation:
      return "stagnation";
    case EPICStopReason::Interrupted:
      return "interrupted";
    case EPICStopReason::NotHermitian:
      return "not_hermitian";
    case EPICStopReason::IndefiniteMass:
      return "indefinite_mass";
    case EPICStopReason::TooFewEigenvalues:
      return "too_few_eigenvalues";
    case EPICStopReason::UselessPreconditioner:
      return "useless_preconditioner";
    case EPICStopReason::NotFinite:
      return "not_finite";
    case EPICStopReason::Unconfirmed:
      return "unconfirmed";
    case EPICStopReason::NotRun:
      break;
  }
  return "not_run";
}

std::string toString(EPICGuardOutcome outcome) {
  switch (outcome) {
    case EPICGuardOutcome::NotNeeded:
      return "not_needed";
    case EPICGuardOutcome::Passed:
      return "passed";
    case EPICGuardOutcome::Inconclusive:
      return "inconclusive";
    case EPICGuardOutcome::NotRun:
      break;
  }
  return "not_run";
}

std::string toString(EPICCertificate certificate) {
  return certificate == EPICCertificate::Inertia ? "inertia" : "none";
}

}  // namespace Anasazi

namespace epic::detail {

// Each builds its text apart, so that the caller's stream keeps its format flags.

void printStep(std::ostream& out, const Anasazi::EPICProgress& progress) {
  std::ostringstream line;
  line << "EPIC step " << progress.step << ", iteration " << progress.iterations << ": "
       << progress.numConverged << " of " << progress.eigenvalues.size()
       << " converged; values and residuals";
  for (std::size_t j = 0; j < progress.eigenvalues.size(); ++j) {
    line << "  " << std::defaultfloat << std::setprecision(8) << progress.eigenvalues[j];
    if (!std::isnan(progress.residuals[j])) {
      line << " (" << std::scientific << std::setprecision(1) << progress.residuals[j] << ')';
    }
  }
  out << line.str() << '\n';
}

void printPairs(std::ostream& out, const std::vector<double>& values, const std::vector<double>& residuals) {
  std::ostringstream table;
  table << std::setw(24) << "Eigenvalue" << std::setw(12) << "Residual" << '\n' << std::scientific;
  for (std::size_t j = 0; j < values.size(); ++j) {
    table << std::setprecision(15) << std::setw(24) << values[j];
    if (j < residuals.size()) table << std::setprecision(2) << std::setw(12) << residuals[j];
    table << '\n';
  }
  out << table.str();
}

void printSummary(std::ostream& out, const Anasazi::EPICReport& report) {
  out << "EPIC: " << report.message << '\n'
      << "Iterations: " << report.iterations << " (" << report.steps << " steps)\n"
      << "Columns through A, M and T: " << report.operatorApplications << ", " << report.massApplications
      << ", " << report.preconditionerApplications << '\n'
      << "Preconditioner: " << report.preconditioner << (report.preconditionerReason.empty() ? "" : ". ")
      << report.preconditionerReason << '\n'
      << "Guard: " << toString(report.guard) << '\n';
  printPairs(out, report.eigenvalues, report.residuals);
}

}  // namespace epic::detail
