// Scalar diffusion on the unit square and cube, with zero boundary values.
#include "EPIC_GalleryModel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace epic::gallery {
namespace {

/// A symmetric tridiagonal Toeplitz matrix. All of one order share their eigenvectors.
struct Tridiagonal {
  double diagonal;
  double neighbour;

  double at(Index offset) const { return offset == 0 ? diagonal : neighbour; }

  /// d + 2e·cos θ, in a form that does not cancel for small θ.
  double eigenvalue(double theta) const {
    return diagonal + 2 * neighbour - 4 * neighbour * std::pow(std::sin(theta / 2), 2);
  }
};

/// M = B ⊗ B ⊗ B, and A is the sum over the axes of weight · (M with K in that axis's place).
struct TensorGrid {
  Index side;
  std::vector<double> weights;
  Tridiagonal k{2, -1};
  Tridiagonal b{1, 0};
};

using Offset = std::array<Index, 3>;
using Stencil = std::vector<std::pair<Offset, double>>;

Offset gridPoint(Index node, Index side) {
  return {node % side, node / side % side, node / (side * side)};
}

double massWeight(const TensorGrid& grid, const Offset& offset) {
  double product = 1;
  for (std::size_t axis = 0; axis < grid.weights.size(); ++axis) {
    product *= grid.b.at(offset[axis]);
  }
  return product;
}

double stiffnessWeight(const TensorGrid& grid, const Offset& offset) {
  double sum = 0;
  for (std::size_t derived = 0; derived < grid.weights.size(); ++derived) {
    double product = grid.weights[derived];
    for (std::size_t axis = 0; axis < grid.weights.size(); ++axis) {
      product *= (axis == derived ? grid.k : grid.b).at(offset[axis]);
    }
    sum += product;
  }
  return sum;
}

RowFormula stencilRows(const TensorGrid& grid, double (*weight)(const TensorGrid&, const Offset&)) {
  const bool flat = grid.weights.size() == 2;
  const double negligible = 1e-14 * weight(grid, {0, 0, 0});
  Stencil stencil;
  for (Index corner = 0; corner < (flat ? 9 : 27); ++corner) {
    const Offset offset{corner % 3 - 1, corner / 3 % 3 - 1, flat ? 0 : corner / 9 - 1};
    if (std::abs(weight(grid, offset)) > negligible) {
      stencil.emplace_back(offset, weight(grid, offset));
    }
  }
  return [stencil, side = grid.side](Index row, std::vector<Entry>& entries) {
    const Offset here = gridPoint(row, side);
    for (const auto& [offset, value] : stencil) {
      const Index x = here[0] + offset[0];
      const Index y = here[1] + offset[1];
      const Index z = here[2] + offset[2];
      if (std::min({x, y, z}) >= 0 && std::max({x, y, z}) < side) {
        entries.push_back({x + side * (y + side * z), value});
      }
    }
  };
}

/// Each eigenvalue is a weighted sum of one eigenvalue of (K, B) for each axis.
std::vector<double> smallestSums(const TensorGrid& grid, int count) {
  std::vector<double> sums{0};
  for (const double weight : grid.weights) {
    std::vector<double> next;
    for (Index mode = 1; mode <= std::min<Index>(grid.side, count); ++mode) {
      const double theta = pi * static_cast<double>(mode) / static_cast<double>(grid.side + 1);
      for (const double sum : sums) {
        next.push_back(sum + weight * grid.k.eigenvalue(theta) / grid.b.eigenvalue(theta));
      }
    }
    std::sort(next.begin(), next.end());
    next.resize(std::min<std::size_t>(next.size(), count));
    sums = std::move(next);
  }
  return sums;
}

Model bareGrid(Index side, int dimension) {
  Model model;
  model.dimension = dimension;
  model.nodes = side * side * (dimension == 3 ? side : 1);
  model.position = [side](Index node) {
    const Offset point = gridPoint(node, side);
    const auto scaled = [side](Index i) {
      return static_cast<double>(i + 1) / static_cast<double>(side + 1);
    };
    return Point{scaled(point[0]), scaled(point[1]), scaled(point[2])};
  };
  return model;
}

Model tensorModel(const TensorGrid& grid) {
  Model model = bareGrid(grid.side, static_cast<int>(grid.weights.size()));
  model.a = stencilRows(grid, stiffnessWeight);
  model.smallestEigenvalues = [grid](int count) { return smallestSums(grid, count); };
  return model;
}

Model finiteElements(Index side, std::size_t dimension) {
  const double h = 1 / static_cast<double>(side + 1);
  const TensorGrid grid{side, std::vector<double>(dimension, 1), {2 / h, -1 / h}, {4 * h / 6, h / 6}};
  Model model = tensorModel(grid);
  model.m = stencilRows(grid, massWeight);
  return model;
}

/// Finite volumes: a face conducts with the harmonic mean of its two cells.
void chequerboardRow(Index side, Index row, std::vector<Entry>& entries) {
  constexpr Index squares = 4;
  constexpr double contrast = 1e4;
  const auto coefficient = [side](Index x, Index y) {
    return (x * squares / side + y * squares / side) % 2 == 0 ? 1 : contrast;
  };
  const Index x = row % side;
  const Index y = row / side;
  const double own = coefficient(x, y);
  double diagonal = 0;
  for (const auto& [i, j] : {std::pair{x, y - 1}, {x - 1, y}, {x + 1, y}, {x, y + 1}}) {
    const bool inside = std::min(i, j) >= 0 && std::max(i, j) < side;
    const double other = inside ? coefficient(i, j) : own;
    const double face = 2 * own * other / (own + other);
    diagonal += face;
    if (inside) {
      entries.push_back({i + side * j, -face});
    }
  }
  entries.push_back({row, diagonal});
}

}  // namespace

Model laplace2d(Index side) {
  return tensorModel({side, {1, 1}});
}
Model laplace3d(Index side) {
  return tensorModel({side, {1, 1, 1}});
}
Model anisotropic2d(Index side) {
  return tensorModel({side, {1, 0.01}});
}
Model fem2d(Index side) {
  return finiteElements(side, 2);
}
Model fem3d(Index side) {
  return finiteElements(side, 3);
}

Model jump2d(Index side) {
  Model model = bareGrid(side, 2);
  model.a = [side](Index row, std::vector<Entry>& entries) { chequerboardRow(side, row, entries); };
  return model;
}

}  // namespace epic::gallery
