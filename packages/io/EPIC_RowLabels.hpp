// What the rows of a matrix stand for, where a file says so.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace epic::io {

/// Directions 1 to 3 are the translations along x, y and z, and 4 to 6 the rotations about them.
struct Unknown {
  std::int64_t node = 0;
  int direction = 0;

  bool isTranslation() const { return direction >= 1 && direction <= 3; }
  bool isRotation() const { return direction >= 4 && direction <= 6; }
  std::string name() const {
    return "node " + std::to_string(node) + ", direction " + std::to_string(direction);
  }

  bool operator==(const Unknown& other) const { return node == other.node && direction == other.direction; }
  bool operator<(const Unknown& other) const {
    return std::tie(node, direction) < std::tie(other.node, other.direction);
  }
};

/// Abaqus, which has the most, stays below 100.
inline constexpr int largestDirection = 999;

/// One of the lists has an entry for each row, or neither has any.
struct RowLabels {
  std::vector<Unknown> unknowns;
  /// A graph's numbers or names, as text.
  std::vector<std::string> vertices;
  bool verticesAreNumbers = false;
};

}  // namespace epic::io
