// All that the command tells about a run, and the three forms in which it tells it.
#pragma once

#include "AnasaziEPICTypes.hpp"
#include "EPIC_Options.hpp"

#include <array>
#include <cmath>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace epic::cli {

/// Along x, y and z, and then about those axes through the origin.
using PerMotion = std::array<double, 6>;

struct Participation {
  /// xᵀM r for each pair and rigid motion r, with xᵀM x = 1.
  std::vector<PerMotion> factors;
  /// rᵀM r, to which the effective masses of all pairs add up.
  PerMotion totalMasses{};

  std::vector<PerMotion> effectiveMasses() const {
    std::vector<PerMotion> masses = factors;
    for (PerMotion& pair : masses) {
      for (double& mass : pair) {
        mass *= mass;
      }
    }
    return masses;
  }
};

struct Result {
  Anasazi::EPICReport report;
  long long rows = 0;
  /// Only for singular values.
  std::optional<long long> columns;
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
  std::optional<Participation> participation;

  bool converged() const { return report.stopReason == Anasazi::EPICStopReason::Converged; }
};

inline constexpr double twoPi = 6.283185307179586477;

/// √λ / 2π, with the sign of λ.
inline double hertz(double eigenvalue) {
  return std::copysign(std::sqrt(std::abs(eigenvalue)), eigenvalue) / twoPi;
}

/// The inverse of hertz().
inline double eigenvalueAt(double frequency) {
  return twoPi * frequency * std::abs(twoPi * frequency);
}

/// "Converged", or "Not converged (iteration limit)".
std::string verdict(const Result& result);

void writeTable(std::ostream& out, const Options& options, const Result& result);
void writeJson(std::ostream& out, const Options& options, const Result& result);
void writePlot(std::ostream& out, const Options& options, const Result& result);

}  // namespace epic::cli
