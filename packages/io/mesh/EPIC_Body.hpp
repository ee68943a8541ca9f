// Where on a mesh each row of the matrices acts, and in which direction.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "EPIC_Collective.hpp"
#include "EPIC_Mesh.hpp"
#include "EPIC_RowLabels.hpp"

namespace epic::io {

/// x, y and z, and the rotations about them.
inline constexpr int rigidMotions = 6;

struct RowSite {
  Point position{};
  /// As in Unknown; 0 for a row that no rigid motion moves.
  int direction = 0;

  /// The row's entry in a unit translation (0 to 2), or in a unit rotation about `centre` (3 to 5).
  double inMotion(int motion, const Point& centre) const;
};

/// Whether nodes that all have so many rows are a solid's or a shell's, with the directions in order.
inline bool areDisplacements(std::int64_t rowsPerNode) {
  return rowsPerNode == 2 || rowsPerNode == 3 || rowsPerNode == rigidMotions;
}

/// Filled on rank 0 alone.
struct Body {
  Mesh mesh;
  /// For each row.
  std::vector<Unknown> unknowns;
  /// For each row its place in the mesh's points; -1 for a node inside an element.
  std::vector<int> points;

  /// For positions with no numbers: they are those of the unknowns' nodes in ascending order, if as many, and
  /// otherwise of the nodes 1, 2, ...
  void setPoints(const std::string& file, const std::vector<Point>& positions);
  /// Throws a FileError unless `rows` rows fit the mesh. With no unknowns yet, all nodes have as many rows.
  void bind(std::int64_t rows, const std::string& unknownsFile);
  /// Collective. Each rank's rows follow those of the rank before.
  std::vector<RowSite> scatterSites(const Comm& comm, int ownRows) const;
};

}  // namespace epic::io
