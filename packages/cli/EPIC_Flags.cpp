#include "EPIC_Flags.hpp"

#include "EPIC_Parameters.hpp"
#include "EPIC_Result.hpp"
#include "EPIC_Text.hpp"
#include "input/EPIC_Formats.hpp"
#include "support/EPIC_Threads.hpp"
#include "text/EPIC_Words.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace epic::cli {
namespace {

using Apply = decltype(Flag::apply);

Apply text(std::string Options::*member) {
  return [member](Options& options, const std::string& value) { options.*member = value; };
}

template <class Value>
Apply constant(Value Options::*member, Value value) {
  return [member, value](Options& options, const std::string& /*none*/) { options.*member = value; };
}

/// For a flag that stands for a key: its value, if it has one, completes the assignment.
Apply assignment(const char* start) {
  return
      [start](Options& options, const std::string& value) { options.assignments.push_back(start + value); };
}

template <class Integer>
Integer wholeNumber(const std::string& value, Integer least,
                    Integer most = std::numeric_limits<Integer>::max()) {
  const std::optional<Integer> number = parseNumber<Integer>(value);
  if (!number || *number < least || *number > most) {
    throw std::invalid_argument("a whole number from " + std::to_string(least) + " to " +
                                std::to_string(most));
  }
  return *number;
}

void setNev(Options& options, const std::string& value) {
  options.nev = wholeNumber(value, 1);
}

void setThreads(Options& options, const std::string& value) {
  options.threads = wholeNumber(value, 1, detail::mostThreads);
  options.assignments.push_back("Threads=" + std::to_string(*options.threads));
}

void setMaxRows(Options& options, const std::string& value) {
  options.maxRows = wholeNumber<std::int64_t>(value, 1);
}

void setIterationLimit(Options& options, const std::string& value) {
  options.assignments.push_back("Maximum Iterations=" + std::to_string(wholeNumber(value, 0)));
}

void setTolerance(Options& options, const std::string& value) {
  const double tolerance = parseNumber<double>(value).value_or(0);
  if (!std::isfinite(tolerance) || tolerance <= 0) {
    throw std::invalid_argument("a positive number, such as 1e-10");
  }
  options.assignments.push_back("Convergence Tolerance=" + scientific(tolerance, 17));
}

void setMassShare(Options& options, const std::string& value) {
  options.massShare = parseNumber<double>(value).value_or(0);
  if (!(*options.massShare > 0 && *options.massShare <= 1)) {
    throw std::invalid_argument("above 0 and at most 1, such as 0.9");
  }
  options.participation = true;
}

/// "50Hz" stands for (2π 50)².
std::optional<double> parseEigenvalue(const std::string& text) {
  constexpr std::string_view unit = "hz";
  const bool isFrequency = io::endsWith(lowerCase(text), unit);
  const auto number =
      parseNumber<double>(trimmed(text.substr(0, text.size() - (isFrequency ? unit.size() : 0))));
  const double value = number && isFrequency ? eigenvalueAt(*number) : number.value_or(HUGE_VAL);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void setTarget(Options& options, const std::string& value) {
  const std::optional<double> target = parseEigenvalue(value);
  if (!target) {
    throw std::invalid_argument("an eigenvalue such as 1.5e4, or a frequency such as 50Hz");
  }
  options.assignments.push_back("Target=" + scientific(*target, 17));
}

void setInterval(Options& options, const std::string& value) {
  const std::size_t colon = value.find(':');
  const std::string first = value.substr(0, colon);
  const std::string second = colon == std::string::npos ? "" : value.substr(colon + 1);
  const std::optional<double> low = parseEigenvalue(first);
  const std::optional<double> high = parseEigenvalue(second);
  if (!low || !high || *low > *high) {
    throw std::invalid_argument("LOW:HIGH with LOW at most HIGH, such as 0:1e6 or 20Hz:200Hz");
  }
  options.assignments.push_back(intervalLowKey + ("=" + scientific(*low, 17)));
  options.assignments.push_back("Interval Upper Bound=" + scientific(*high, 17));
}

void setBuckling(Options& options, const std::string& value) {
  options.buckling = value;
  options.assignments.emplace_back("Buckling=true");
}

void setFormat(Options& options, const std::string& value) {
  const std::vector<std::string> names = io::formatNames();
  options.format = lowerCase(value);
  if (std::count(names.begin(), names.end(), options.format) == 0) {
    throw std::invalid_argument("one of " + io::joined(names));
  }
}

void setSolver(Options& options, const std::string& value) {
  const std::string name = lowerCase(value);
  if (name != "epic" && name != "lobpcg") {
    throw std::invalid_argument("epic or lobpcg");
  }
  options.solver = name == "epic" ? Solver::Epic : Solver::Lobpcg;
}

void setPrinting(Options& options, const std::string& value) {
  const std::string name = lowerCase(value);
  if (!name.empty() && name != "yaml" && name != "xml") {
    throw std::invalid_argument("yaml or xml");
  }
  options.action = Action::PrintParameters;
  options.printedFormat = name == "xml" ? ParameterFormat::Xml : ParameterFormat::Yaml;
}

std::vector<Flag> problemFlags() {
  return {
      {"gallery", "=NAME:N", "a generated problem in place of MATRIX; see below", text(&Options::gallery)},
      {"format", "=NAME", "of MATRIX, where its content could mean two things", setFormat},
      {"mass", "=FILE", "the mass matrix M (default: the identity)", text(&Options::mass)},
      {"laplacian", "", "MATRIX holds a graph's weights W: solve for D - W",
       constant(&Options::laplacian, Laplacian::Combinatorial)},
      {"normalized-laplacian", "", "the same, with the degrees D as M",
       constant(&Options::laplacian, Laplacian::Normalized)},
      {"nev", "=N", "how many eigenpairs (default: " + std::to_string(Options::defaultNev) + ")", setNev},
      {"largest", "", "the largest eigenvalues, not the smallest", assignment("Which=LR")},
      {"target", "=S", "the eigenvalues nearest S, such as 1e4 or 50Hz", setTarget},
      {"interval", "=LOW:HIGH", "every eigenvalue in it, such as 20Hz:200Hz", setInterval},
      {"buckling", "=KG", "the smallest positive l of (A + l KG) x = 0", setBuckling},
      {"mass-share", "=S",
       "modes until the effective mass is this share, such as\n0.9, in each direction; --nev is then a cap",
       setMassShare},
      {"svd", "", "singular values of MATRIX, which may be rectangular",
       constant(&Options::singularValues, true)},
      {"constraints", "=FILE", "keep the eigenvectors M-orthogonal to these", text(&Options::constraints)},
      {"max-rows", "=N", "raise or lower the size at which files are refused", setMaxRows},
  };
}

std::vector<Flag> solverFlags() {
  return {
      {"tol", "=T",
       "bound on |Ax - lambda Mx| / (|lambda| |Mx|)\n(default: 1e-8, or the rounding floor if higher)",
       setTolerance},
      {"certify", "", "prove by a count that no eigenvalue is missing", assignment("Certify=true")},
      {"max-iterations", "=N", "stop after N iterations (default: 0, no limit)", setIterationLimit},
      {"start", "=FILE", "start from these vectors, as --vectors wrote them", text(&Options::start)},
      {"coordinates", "=FILE", "of the nodes: speeds up elasticity, enables --modes",
       text(&Options::coordinates)},
      {"mesh", "=FILE", "the same with cells, from .inp, .msh or .vtu", text(&Options::mesh)},
      {"dofs", "=FILE", "the node and direction of each row", text(&Options::dofs)},
      {"near-null-space", "=FILE", "vectors that A nearly annihilates, for multigrid",
       text(&Options::nearNullSpace)},
      {"preconditioner", "=TYPE", "such as None, MueLu or Amesos2 (default: Automatic)",
       assignment("Automatic Preconditioner/Type=")},
      {"threads", "=N", "of each rank (default: OMP_NUM_THREADS, or its cores)", setThreads},
      {"solver", "=NAME", "epic, or lobpcg to compare with Anasazi's", setSolver},
      {"params", "=FILE", "a parameter list in XML or YAML; flags override it",
       text(&Options::parameterFile)},
      {"set", "=KEY=VALUE", "any parameter; write Sublist/Key for a nested one", assignment("")},
      {"print-params", "[=xml]", "print the effective list, for --params, and exit", setPrinting},
  };
}

std::vector<Flag> outputFlags() {
  return {
      {"hz", "", "also give frequencies, sqrt(lambda) / 2 pi", constant(&Options::hertz, true)},
      {"participation", "", "also give participation factors and effective masses",
       constant(&Options::participation, true)},
      {"vectors", "=FILE", "the eigenvectors, as Matrix Market, .csv or .npy", text(&Options::vectors)},
      {"left-vectors", "=FILE", "with --svd; --vectors has the right ones", text(&Options::leftVectors)},
      {"modes", "=FILE", "mode shapes for ParaView: .vtp, .vtu or .vtk", text(&Options::modes)},
      {"plot", "=FILE", "the convergence history, as SVG", text(&Options::plot)},
      {"json", "=FILE", "the report, as JSON; - for standard output", text(&Options::json)},
      {"progress", "", "show the progress line even under mpirun", constant(&Options::forceProgress, true)},
      {"quiet", "", "print only warnings and errors", constant(&Options::quiet, true)},
      {"help", "", "print this text and exit", constant(&Options::action, Action::Help)},
      {"version", "", "print versions and the execution space, and exit",
       constant(&Options::action, Action::Version)},
  };
}

}  // namespace

const std::vector<FlagGroup>& flagGroups() {
  static const std::vector<FlagGroup> groups{
      {"Problem", problemFlags()}, {"Solver", solverFlags()}, {"Output", outputFlags()}};
  return groups;
}

}  // namespace epic::cli
