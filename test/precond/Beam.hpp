// The stiffness of an elastic beam of unit cubes, each cut into six tetrahedra.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "Sparse.hpp"

namespace epic::test {

/// A node's place, in halves of a cube for quadratic elements.
using GridPoint = std::array<int, 3>;
using IsHeld = std::function<bool(const GridPoint& node, int direction)>;

inline bool unsupported(const GridPoint& /*node*/, int /*direction*/) {
  return false;
}

inline bool clamped(const GridPoint& node, int /*direction*/) {
  return node[2] == 0;
}

/// Clamped, and sliding on two faces, so that nodes have one, two or three unknowns.
inline bool onRollers(const GridPoint& node, int direction) {
  return node[2] == 0 || node[direction] == 0;
}

class Beam {
 public:
  /// Of degree 1 or 2. The unknowns that are held have no rows.
  Beam(const GridPoint& cubes, int degree, const IsHeld& isHeld) : degree_(degree) {
    for (int axis = 0; axis < 3; ++axis) nodes_[axis] = degree * cubes[axis] + 1;
    forEachPoint(nodes_, [&](const GridPoint& node) {
      for (int direction = 0; direction < 3; ++direction)
        rows_.push_back(isHeld(node, direction) ? -1 : stiffness_.order++);
    });
    std::array axes{0, 1, 2};
    do {
      const Element element = elementAlong(axes);
      forEachPoint(cubes, [&](const GridPoint& cube) { add(element, cube); });
    } while (std::next_permutation(axes.begin(), axes.end()));
  }

  const Sparse& stiffness() const { return stiffness_; }

 private:
  using Gradient = std::array<double, 3>;
  struct Element {
    std::vector<GridPoint> nodes;
    /// Of each node's shape function, at each point of the quadrature.
    std::vector<std::array<Gradient, 4>> gradients;
  };

  static void forEachPoint(const GridPoint& ends, const std::function<void(const GridPoint&)>& visit) {
    for (int i = 0; i < ends[0] * ends[1] * ends[2]; ++i)
      visit({i % ends[0], i / ends[0] % ends[1], i / ends[0] / ends[1]});
  }

  /// The tetrahedron whose edges lead across the cube along the axes in this order.
  Element elementAlong(const std::array<int, 3>& axes) const {
    std::array<GridPoint, 4> corners{};
    std::array<Gradient, 4> slopes{};
    for (int k = 0; k < 3; ++k) {
      corners[k + 1] = corners[k];
      corners[k + 1][axes[k]] = 1;
      slopes[k][axes[k]] = -1;
      slopes[k + 1][axes[k]] = 1;
    }
    const auto barycentric = [](int corner, int point) {
      return (5 + (corner == point ? 3 : -1) * std::sqrt(5.0)) / 20;
    };
    Element element;
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < (degree_ == 1 ? a + 1 : 4); ++b) {
        GridPoint& node = element.nodes.emplace_back();
        auto& gradients = element.gradients.emplace_back();
        for (int axis = 0; axis < 3; ++axis) {
          node[axis] = degree_ * (corners[a][axis] + corners[b][axis]) / 2;
          for (int q = 0; q < 4; ++q) {
            const double atCorner = (degree_ == 1 ? 1 : 4 * barycentric(a, q) - 1) * slopes[a][axis];
            const double onEdge =
                4 * (barycentric(a, q) * slopes[b][axis] + barycentric(b, q) * slopes[a][axis]);
            gradients[q][axis] = a == b ? atCorner : onEdge;
          }
        }
      }
    }
    return element;
  }

  /// Lamé's constants are 1.5 and 1, for a Poisson's ratio of 0.3. Each point stands for a volume of 1/24.
  static double energy(const Element& element, int a, int i, int b, int j) {
    double sum = 0;
    for (int q = 0; q < 4; ++q) {
      const Gradient& g = element.gradients[a][q];
      const Gradient& h = element.gradients[b][q];
      sum += 1.5 * g[i] * h[j] + g[j] * h[i] + (i == j ? g[0] * h[0] + g[1] * h[1] + g[2] * h[2] : 0);
    }
    return sum / 24;
  }

  void add(const Element& element, const GridPoint& cube) {
    std::vector<int> rows;
    for (const GridPoint& node : element.nodes) {
      int number = 0;
      for (const int axis : {2, 1, 0}) number = number * nodes_[axis] + degree_ * cube[axis] + node[axis];
      for (int direction = 0; direction < 3; ++direction) rows.push_back(rows_[3 * number + direction]);
    }
    const int size = static_cast<int>(rows.size());
    for (int r = 0; r < size; ++r) {
      for (int c = 0; c < size; ++c) {
        if (rows[r] >= 0 && rows[c] >= 0)
          stiffness_.entries.push_back({rows[r], rows[c], energy(element, r / 3, r % 3, c / 3, c % 3)});
      }
    }
  }

  int degree_;
  GridPoint nodes_{};
  /// For each node and direction; negative where that is held.
  std::vector<int> rows_;
  Sparse stiffness_;
};

}  // namespace epic::test
