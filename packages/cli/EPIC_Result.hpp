// All that the command tells about a run, and the three forms in which it tells it.
#pragma once

#include "AnasaziEPICTypes.hpp"
#include "EPIC_Options.hpp"

#include <cmath>
#include <iosfwd>
#include <string>
#include <vector>

namespace epic::cli {

struct Result {
  Anasazi::EPICReport report;
  long long rows = 0;
  long long nonzeros = 0;
  int nev = 0;
  double tolerance = 0;
  std::string which;
  int ranks = 1;
  int threads = 1;
  std::string executionSpace;
  /// Reading or generating the problem.
  double loadSeconds = 0;
  std::vector<std::string> warnings;

  bool converged() const { return report.stopReason == Anasazi::EPICStopReason::Converged; }
};

/// √λ / 2π, with the sign of λ.
inline double hertz(double eigenvalue) {
  constexpr double twoPi = 6.283185307179586477;
  return std::copysign(std::sqrt(std::abs(eigenvalue)), eigenvalue) / twoPi;
}

/// "Converged", or "Not converged (iteration limit)".
std::string verdict(const Result& result);

void writeTable(std::ostream& out, const Options& options, const Result& result);
void writeJson(std::ostream& out, const Options& options, const Result& result);
void writePlot(std::ostream& out, const Options& options, const Result& result);

}  // namespace epic::cli
