#include "EPIC_VtkWriter.hpp"

#include <algorithm>
#include <array>

#include "EPIC_FileError.hpp"
#include "EPIC_SharedOutput.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

using std::to_string;

struct PointArray {
  std::string name;
  std::int64_t components;
  std::function<void(SharedOutput&)> addValues;
};

/// What is to be written. Each rank has a run of the points, which may be empty.
struct Grid {
  std::int64_t points = 0;
  std::int64_t firstPoint = 0;
  std::int64_t ownPoints = 0;
  std::function<double(std::int64_t point, std::size_t axis)> coordinate;
  /// Rank 0's cells. Without any, each point is a vertex, so that ParaView draws it.
  const Mesh* mesh = nullptr;
  std::vector<PointArray> arrays;
};

class GridWriter {
 public:
  GridWriter(const std::string& path, const Comm& comm, const Grid& grid,
             const std::vector<double>& eigenvalues)
      : output_(path, comm), grid_(grid), eigenvalues_(eigenvalues), points_(to_string(grid.points)) {
    const Mesh* mesh = grid.mesh;
    ownCells_ = mesh != nullptr ? static_cast<std::int64_t>(mesh->cellTypes.size()) : grid.ownPoints;
    cells_ = mesh != nullptr ? ownCells_ : grid.points;
    cellPoints_ = mesh != nullptr ? static_cast<std::int64_t>(mesh->cellPoints.size()) : grid.points;
  }

  void write(const std::string& extension) {
    if (extension == ".vtp" || extension == ".vtu") {
      writeXml(extension == ".vtu");
    } else {
      writeLegacy(grid_.mesh != nullptr);
    }
    output_.commit();
  }

 private:
  void writeLegacy(bool unstructured) {
    output_.add("# vtk DataFile Version 3.0\nMode shapes\nASCII\nDATASET ");
    output_.add(unstructured ? "UNSTRUCTURED_GRID\n" : "POLYDATA\n");
    if (!eigenvalues_.empty()) {
      output_.add("FIELD FieldData 1\neigenvalues 1 " + to_string(eigenvalues_.size()) + " double\n");
      addEigenvalues();
    }
    output_.add("POINTS " + points_ + " double\n");
    addPoints();
    output_.add((unstructured ? "CELLS " : "VERTICES ") + to_string(cells_) + " " +
                to_string(cells_ + cellPoints_) + "\n");
    addCellPoints(true);
    if (unstructured) {
      output_.add("CELL_TYPES " + to_string(cells_) + "\n");
      addCellTypes();
    }
    output_.add("POINT_DATA " + points_ + "\nFIELD modes " + to_string(grid_.arrays.size()) + "\n");
    for (const PointArray& array : grid_.arrays) {
      output_.add(array.name + " " + to_string(array.components) + " " + points_ + " double\n");
      array.addValues(output_);
    }
  }

  void writeXml(bool unstructured) {
    const std::string type = unstructured ? "UnstructuredGrid" : "PolyData";
    output_.add("<?xml version='1.0'?>\n<VTKFile type='" + type + "' version='0.1'>\n<" + type +
                ">\n<FieldData>\n");
    addXmlArray("Float64", "eigenvalues", "NumberOfTuples='" + to_string(eigenvalues_.size()) + "'",
                [this] { addEigenvalues(); });
    output_.add("</FieldData>\n<Piece NumberOfPoints='" + points_ + "' " +
                (unstructured ? "NumberOfCells='" : "NumberOfVerts='") + to_string(cells_) +
                "'>\n<Points>\n");
    addXmlArray("Float64", "Points", "NumberOfComponents='3'", [this] { addPoints(); });
    output_.add(unstructured ? "</Points>\n<Cells>\n" : "</Points>\n<Verts>\n");
    addXmlArray("Int64", "connectivity", "", [this] { addCellPoints(false); });
    addXmlArray("Int64", "offsets", "", [this] { addCellEnds(); });
    if (unstructured) addXmlArray("UInt8", "types", "", [this] { addCellTypes(); });
    output_.add(unstructured ? "</Cells>\n<PointData" : "</Verts>\n<PointData");
    if (!grid_.arrays.empty()) {
      output_.add((grid_.arrays[0].components == 3 ? " Vectors='" : " Scalars='") + grid_.arrays[0].name +
                  "'");
    }
    output_.add(">\n");
    for (const PointArray& array : grid_.arrays) {
      addXmlArray("Float64", array.name, "NumberOfComponents='" + to_string(array.components) + "'",
                  [&] { array.addValues(output_); });
    }
    output_.add("</PointData>\n</Piece>\n</" + type + ">\n</VTKFile>\n");
  }

  void addXmlArray(const std::string& type, const std::string& name, const std::string& shape,
                   const std::function<void()>& addValues) {
    output_.add("<DataArray type='" + type + "' Name='" + name + "' format='ascii' " + shape + ">\n");
    addValues();
    output_.add("</DataArray>\n");
  }

  void addEigenvalues() {
    std::string text;
    for (const double value : eigenvalues_) {
      appendNumber(text, value);
      text += '\n';
    }
    output_.add(text);
  }

  void addPoints() {
    output_.addRows(grid_.ownPoints, [this](std::int64_t point, std::string& text) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        appendNumber(text, grid_.coordinate(point, axis));
        text += axis < 2 ? ' ' : '\n';
      }
    });
  }

  /// Also the start of the next cell.
  std::int64_t endOf(std::int64_t cell) const {
    if (grid_.mesh == nullptr) return grid_.firstPoint + cell + 1;
    return cell < 0 ? 0 : static_cast<std::int64_t>(grid_.mesh->cellEnds[cell]);
  }

  void addCellPoints(bool withCounts) {
    output_.addRows(ownCells_, [&](std::int64_t cell, std::string& text) {
      if (withCounts) text += to_string(endOf(cell) - endOf(cell - 1)) + " ";
      for (std::int64_t k = endOf(cell - 1); k < endOf(cell); ++k) {
        text += to_string(grid_.mesh != nullptr ? grid_.mesh->cellPoints[k] : k);
        text += k + 1 < endOf(cell) ? ' ' : '\n';
      }
    });
  }

  void addCellEnds() {
    output_.addRows(ownCells_,
                    [this](std::int64_t cell, std::string& text) { text += to_string(endOf(cell)) + "\n"; });
  }

  void addCellTypes() {
    output_.addRows(ownCells_, [this](std::int64_t cell, std::string& text) {
      text += to_string(
                  static_cast<int>(grid_.mesh != nullptr ? grid_.mesh->cellTypes[cell] : CellType::vertex)) +
              "\n";
    });
  }

  SharedOutput output_;
  const Grid& grid_;
  const std::vector<double>& eigenvalues_;
  std::string points_;
  std::int64_t cells_;
  std::int64_t ownCells_;
  std::int64_t cellPoints_;
};

/// The unknowns of a node that make one array.
struct Quantity {
  const char* suffix;
  int components;
  /// The component that an unknown is; negative if it is none.
  int (*componentOf)(const Unknown&);
};

constexpr std::array<Quantity, 3> quantities{
    {{"", 3, [](const Unknown& unknown) { return unknown.isTranslation() ? unknown.direction - 1 : -1; }},
     {"_rotation", 3,
      [](const Unknown& unknown) { return unknown.isRotation() ? unknown.direction - 4 : -1; }},
     {"_scalar", 1,
      [](const Unknown& unknown) { return unknown.isTranslation() || unknown.isRotation() ? -1 : 0; }}}};

void addAtNodes(SharedOutput& output, const Body& body, const Quantity& quantity,
                const std::vector<double>& mode) {
  const auto width = static_cast<std::size_t>(quantity.components);
  std::vector<double> values(body.mesh.points.size() * width);
  for (std::size_t row = 0; row < mode.size(); ++row) {
    const int component = quantity.componentOf(body.unknowns[row]);
    if (component >= 0 && body.points[row] >= 0) values[width * body.points[row] + component] = mode[row];
  }
  output.addRows(static_cast<std::int64_t>(values.size()), [&](std::int64_t k, std::string& text) {
    appendNumber(text, values[k]);
    text += (k + 1) % quantity.components == 0 ? '\n' : ' ';
  });
}

}  // namespace

void writeVtk(const std::string& path, const Comm& comm, const LocalColumns& coordinates,
              const LocalColumns& modes, const std::vector<double>& eigenvalues) {
  if (coordinates.globalRows == 0 || modes.globalRows == 0 ||
      modes.globalRows % coordinates.globalRows != 0) {
    throw FileError(path, "the modes' " + to_string(modes.globalRows) + " rows are no multiple of the " +
                              to_string(coordinates.globalRows) + " nodes");
  }
  Grid grid;
  grid.points = coordinates.globalRows;
  grid.firstPoint = coordinates.firstRow;
  grid.ownPoints = coordinates.rows;
  grid.coordinate = [&](std::int64_t point, std::size_t axis) {
    return axis < coordinates.fields() ? coordinates.at(point, axis) : 0;
  };
  // VTK's vectors have three components, so a plane one gains a zero.
  const std::int64_t perNode = modes.globalRows / coordinates.globalRows;
  for (std::size_t field = 0; field < modes.fields(); ++field) {
    const auto addValues = [&, field](SharedOutput& output) {
      output.addRows(modes.rows, [&](std::int64_t row, std::string& text) {
        appendNumber(text, modes.at(row, field));
        text += (modes.firstRow + row + 1) % perNode != 0 ? " " : perNode == 2 ? " 0\n" : "\n";
      });
    };
    grid.arrays.push_back({modes.modeName(field), perNode == 2 ? 3 : perNode, addValues});
  }
  GridWriter(path, comm, grid, eigenvalues).write(extensionOf(path));
}

void writeVtk(const std::string& path, const Comm& comm, const Body& body, const LocalColumns& modes,
              const std::vector<double>& eigenvalues) {
  const auto asOnRankZero = [&comm](bool truth) {
    broadcast(comm, 0, truth);
    return truth;
  };
  Grid grid;
  grid.points = grid.ownPoints = static_cast<std::int64_t>(body.mesh.points.size());
  grid.coordinate = [&body](std::int64_t point, std::size_t axis) { return body.mesh.points[point][axis]; };
  if (asOnRankZero(!body.mesh.cellTypes.empty()) && extensionOf(path) != ".vtp") grid.mesh = &body.mesh;
  for (const Quantity& quantity : quantities) {
    const auto isComponent = [&quantity](const Unknown& unknown) {
      return quantity.componentOf(unknown) >= 0;
    };
    if (!asOnRankZero(std::any_of(body.unknowns.begin(), body.unknowns.end(), isComponent))) continue;
    const char* suffix = grid.arrays.empty() ? "" : quantity.suffix;
    for (std::size_t field = 0; field < modes.fields(); ++field) {
      grid.arrays.push_back(
          {modes.modeName(field) + suffix, quantity.components, [&, field](SharedOutput& output) {
             addAtNodes(output, body, quantity, modes.gather(comm, field));
           }});
    }
  }
  GridWriter(path, comm, grid, eigenvalues).write(extensionOf(path));
}

}  // namespace epic::io
