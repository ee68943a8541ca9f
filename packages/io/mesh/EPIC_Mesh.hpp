// The nodes and cells of a finite-element model. Only rank 0 holds them.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "EPIC_SizeLimits.hpp"
#include "bytes/EPIC_ByteSource.hpp"

namespace epic::io {

using Point = std::array<double, 3>;

/// VTK's numbers. A cell's nodes are in VTK's order too.
enum class CellType : std::uint8_t {
  vertex = 1,
  line = 3,
  triangle = 5,
  quad = 9,
  tetra = 10,
  hexahedron = 12,
  wedge = 13,
  pyramid = 14,
  line3 = 21,
  triangle6 = 22,
  quad8 = 23,
  tetra10 = 24,
  hexahedron20 = 25,
  wedge15 = 26,
  pyramid13 = 27,
  quad9 = 28,
  hexahedron27 = 29,
  wedge18 = 32,
  polyhedron = 42
};

struct Mesh {
  std::string name;
  /// The file's numbers, ascending, and where those nodes are.
  std::vector<std::int64_t> nodes;
  std::vector<Point> points;
  std::vector<CellType> cellTypes;
  /// The cells' places in `points`, one cell after another, and where each cell ends.
  std::vector<int> cellPoints;
  std::vector<std::size_t> cellEnds;
  /// What was left out or assumed, for the user to see.
  std::vector<std::string> notes;

  /// The place of a node in `points`; -1 if there is none.
  int find(std::int64_t node) const;
};

/// Takes nodes and cells in any order. Of two nodes with one number the later counts.
class MeshBuilder {
 public:
  MeshBuilder(std::string name, const SizeLimits& limits);

  void addNode(std::int64_t number, const Point& point);
  void addCell(CellType type, const std::vector<std::int64_t>& nodes);
  void dropCells();
  /// Says each thing once.
  void note(const std::string& text);
  Mesh finish();

  const SizeLimits& limits() const { return limits_; }

 private:
  Mesh mesh_;
  SizeLimits limits_;
  std::vector<std::int64_t> cellNodes_;
};

void readAbaqusInput(SourcePtr source, MeshBuilder& mesh);
void readGmsh(ByteSource& source, MeshBuilder& mesh);
void readVtu(ByteSource& source, MeshBuilder& mesh);

/// Tells the format from the content.
Mesh readMesh(const std::string& path, const SizeLimits& limits);

}  // namespace epic::io
