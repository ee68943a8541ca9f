// The command line, parsed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace epic::cli {

enum class Action { Solve, PrintParameters, Help, Version };
enum class Solver { Epic, Lobpcg };
enum class Laplacian { None, Combinatorial, Normalized };
enum class ParameterFormat { Xml, Yaml };

/// As the name of the JSON report.
inline constexpr const char* standardOutput = "-";

/// A file that was not named is an empty string.
struct Options {
  static constexpr int defaultNev = 6;
  static constexpr int defaultCapOfModes = 1000;

  Action action = Action::Solve;
  ParameterFormat printedFormat = ParameterFormat::Yaml;

  std::string matrix;
  std::string gallery;
  std::string format;
  std::string mass;
  std::string buckling;
  std::string start;
  std::string constraints;
  std::string coordinates;
  std::string mesh;
  std::string dofs;
  std::string nearNullSpace;
  Laplacian laplacian = Laplacian::None;
  std::optional<std::int64_t> maxRows;

  bool singularValues = false;
  std::optional<int> nev;
  std::optional<double> massShare;
  std::optional<int> threads;
  Solver solver = Solver::Epic;
  std::string parameterFile;
  /// "Sublist/Key=value", from --set and from the flags that stand for a key, in the order given.
  std::vector<std::string> assignments;

  std::string vectors;
  std::string leftVectors;
  std::string modes;
  std::string json;
  std::string plot;
  bool hertz = false;
  bool participation = false;
  bool quiet = false;
  bool forceProgress = false;

  /// M or K_G, which exclude each other.
  std::string secondMatrix() const { return mass + buckling; }
  /// The gallery problem or the matrix file, with the second matrix.
  std::string problemName() const;
  std::string participationFlag() const { return massShare ? "--mass-share" : "--participation"; }
  std::string solverName() const { return solver == Solver::Epic ? "EPIC" : "LOBPCG"; }
};

/// Throws std::invalid_argument with a sentence for the user.
Options parseOptions(const std::vector<std::string>& arguments);

/// Kokkos reads these arguments itself.
bool isKokkosOption(const std::string& argument);

std::string helpText();

}  // namespace epic::cli
