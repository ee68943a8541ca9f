// The result as text for a terminal.
#include "EPIC_Result.hpp"
#include "EPIC_Text.hpp"

#include <algorithm>
#include <functional>
#include <iomanip>
#include <ostream>

namespace epic::cli {
namespace {

void writePairs(std::ostream& out, const Anasazi::EPICReport& report, const Options& options) {
  const auto writeRow = [&](const std::string& pair, const std::string& value, const std::string& frequency,
                            const std::string& residual) {
    out << std::setw(6) << pair << std::setw(22) << value;
    if (options.hertz) {
      out << std::setw(17) << frequency;
    }
    out << std::setw(11) << residual;
  };
  writeRow("pair", options.singularValues ? "singular value" : "eigenvalue", "frequency (Hz)", "residual");
  for (std::size_t i = 0; i < report.eigenvalues.size(); ++i) {
    const double value = report.eigenvalues[i];
    out << '\n';
    writeRow(std::to_string(i + 1), scientific(value, 12), significant(hertz(value), 7),
             scientific(report.residuals[i], 1));
    out << (report.converged[i] ? "" : "  not converged");
  }
  out << "\n\n";
}

void writeMotions(std::ostream& out, const std::string& first,
                  const std::function<std::string(std::size_t)>& cell) {
  out << std::setw(6) << first;
  for (std::size_t motion = 0; motion < PerMotion().size(); ++motion) {
    out << std::setw(12) << cell(motion);
  }
  out << '\n';
}

void writeParticipation(std::ostream& out, const Participation& participation) {
  constexpr std::array names{"x", "y", "z", "about x", "about y", "about z"};
  const auto name = [&names](std::size_t motion) { return names[motion]; };
  const std::vector<PerMotion> masses = participation.effectiveMasses();
  const PerMotion& totals = participation.totalMasses;
  out << "Effective mass\n";
  writeMotions(out, "pair", name);
  for (std::size_t i = 0; i < masses.size(); ++i) {
    writeMotions(out, std::to_string(i + 1),
                 [&](std::size_t motion) { return scientific(masses[i][motion], 4); });
  }
  writeMotions(out, "body", [&](std::size_t motion) { return scientific(totals[motion], 4); });

  out << "\nRunning share of the body's mass\n";
  writeMotions(out, "pair", name);
  PerMotion sums{};
  for (std::size_t i = 0; i < masses.size(); ++i) {
    writeMotions(out, std::to_string(i + 1), [&](std::size_t motion) {
      sums[motion] += masses[i][motion];
      return totals[motion] > 0 ? fixed(100 * sums[motion] / totals[motion], 1) + " %" : "-";
    });
  }
  out << '\n';
}

std::string inSeconds(double seconds) {
  return fixed(seconds, seconds < 100 ? 2 : 0) + " s";
}

void writePhases(std::ostream& out, const Options& options, const Result& result) {
  const Anasazi::EPICReport& report = result.report;
  const double total = report.setupSeconds + report.solveSeconds;
  const auto share = [total](double seconds) {
    return fixed(total > 0 ? 100 * seconds / total : 0, 0) + " %";
  };
  out << "Time: " << (options.gallery.empty() ? "reading " : "generating ") << inSeconds(result.loadSeconds)
      << ", set-up " << inSeconds(report.setupSeconds) << ", solve " << inSeconds(report.solveSeconds)
      << "\n  of set-up and solve: preconditioner " << share(report.preconditionerSeconds);
  if (report.preconditionerRebuildSeconds >= 0.005 * total) {
    out << ", rebuilding it " << share(report.preconditionerRebuildSeconds);
  }
  out << ", matrix products " << share(report.operatorSeconds) << '\n';
}

}  // namespace

std::string verdict(const Result& result) {
  std::string reason = Anasazi::toString(result.report.stopReason);
  std::replace(reason.begin(), reason.end(), '_', ' ');
  return result.converged() ? "Converged" : "Not converged (" + reason + ")";
}

void writeTable(std::ostream& out, const Options& options, const Result& result) {
  const Anasazi::EPICReport& report = result.report;
  out << wellFormed(options.problemName()) << ": " << counted(result.rows, "row") << ", "
      << (result.columns ? counted(*result.columns, "column") + ", " : "")
      << counted(result.nonzeros, "nonzero") << "; " << options.solverName() << " on "
      << counted(result.ranks, "rank") << ", " << result.executionSpace
      << (result.threads > 1 ? " with " + counted(result.threads, "thread") : "") << "\n\n";
  if (!report.eigenvalues.empty()) {
    writePairs(out, report, options);
    if (result.participation) {
      writeParticipation(out, *result.participation);
    }
  }
  out << (result.converged() ? report.message : verdict(result) + ".");
  if (report.certificate == Anasazi::EPICCertificate::Inertia) {
    out << "\nA count of the eigenvalues confirmed that none is missing.";
  }
  out << "\nWork: " << counted(report.iterations, "iteration") << ", ";
  if (report.preconditioner == "None") {
    out << "with no preconditioner\n";
  } else {
    out << counted(report.preconditionerApplications, "column") << " through the preconditioner ("
        << report.preconditioner << (report.shift == 0 ? "" : ", shift " + significant(report.shift, 4))
        << ")\n";
  }
  writePhases(out, options, result);
}

}  // namespace epic::cli
