// A gallery problem as formulas for single rows. Knows nothing of ranks or of Tpetra.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace epic::gallery {

using Index = long long;

struct Entry {
  Index column;
  double value;
};

/// Appends the entries of one row, each column once, in any order.
using RowFormula = std::function<void(Index row, std::vector<Entry>& entries)>;
using Point = std::array<double, 3>;

/// A formula that the problem lacks is empty. The rest is as in Problem.
struct Model {
  Index nodes = 0;
  int unknownsPerNode = 1;
  int dimension = 0;
  int nullModes = 0;
  RowFormula a;
  RowFormula m;
  RowFormula preconditioner;
  std::function<Point(Index node)> position;
  std::function<double(Index row)> start;
  std::function<std::vector<double>(int count)> smallestEigenvalues;
  double strongConvexity = 0;
  double smoothness = 0;
};

inline constexpr double pi = 3.14159265358979323846;

/// Throws std::invalid_argument unless the specification is a "name:N" of the catalogue.
Model makeModel(const std::string& specification);

Model laplace2d(Index side);
Model laplace3d(Index side);
Model anisotropic2d(Index side);
Model jump2d(Index side);
Model fem2d(Index side);
Model fem3d(Index side);
Model clampedBlock(Index elementsAcross);
Model freeBlock(Index elementsAcross);
Model randomGraph(Index vertices);
Model diagonalTest(Index rootOfConditionNumber);

}  // namespace epic::gallery
