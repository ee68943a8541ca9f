#include "EPIC_Mesh.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>
#include <utility>

#include "EPIC_FileError.hpp"
#include "bytes/EPIC_Archive.hpp"
#include "input/EPIC_Formats.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {

int Mesh::find(std::int64_t node) const {
  const auto found = std::lower_bound(nodes.begin(), nodes.end(), node);
  return found != nodes.end() && *found == node ? static_cast<int>(found - nodes.begin()) : -1;
}

MeshBuilder::MeshBuilder(std::string name, const SizeLimits& limits) : limits_(limits) {
  mesh_.name = std::move(name);
}

void MeshBuilder::addNode(std::int64_t number, const Point& point) {
  if (static_cast<std::int64_t>(mesh_.nodes.size()) == std::min<std::int64_t>(limits_.rows, INT_MAX)) {
    throw FileError(mesh_.name, "the number of nodes is " + overLimit(limits_.rows));
  }
  if (!std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); })) {
    throw FileError(mesh_.name, "a coordinate of node " + std::to_string(number) + " is not finite");
  }
  mesh_.nodes.push_back(number);
  mesh_.points.push_back(point);
}

void MeshBuilder::addCell(CellType type, const std::vector<std::int64_t>& nodes) {
  if (static_cast<std::int64_t>(cellNodes_.size() + nodes.size()) > limits_.entries) {
    throw FileError(mesh_.name, "the number of the cells' nodes is " + overLimit(limits_.entries));
  }
  cellNodes_.insert(cellNodes_.end(), nodes.begin(), nodes.end());
  mesh_.cellTypes.push_back(type);
  mesh_.cellEnds.push_back(cellNodes_.size());
}

void MeshBuilder::dropCells() {
  cellNodes_.clear();
  mesh_.cellTypes.clear();
  mesh_.cellEnds.clear();
}

void MeshBuilder::note(const std::string& text) {
  constexpr std::size_t mostNotes = 20;
  std::vector<std::string>& notes = mesh_.notes;
  const std::string sentence = mesh_.name + ": " + text;
  if (notes.size() < mostNotes && std::count(notes.begin(), notes.end(), sentence) == 0)
    notes.push_back(sentence);
}

Mesh MeshBuilder::finish() {
  if (mesh_.nodes.empty()) throw FileError(mesh_.name, "the mesh has no nodes");
  const std::vector<std::int64_t> numbers = std::exchange(mesh_.nodes, {});
  const std::vector<Point> points = std::exchange(mesh_.points, {});
  std::vector<std::size_t> order(numbers.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return numbers[a] < numbers[b]; });
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (k + 1 < order.size() && numbers[order[k + 1]] == numbers[order[k]]) {
      note("some nodes are defined more than once, and their last position is taken");
      continue;
    }
    mesh_.nodes.push_back(numbers[order[k]]);
    mesh_.points.push_back(points[order[k]]);
  }
  mesh_.cellPoints.reserve(cellNodes_.size());
  for (const std::int64_t node : cellNodes_) {
    mesh_.cellPoints.push_back(mesh_.find(node));
    if (mesh_.cellPoints.back() < 0) {
      throw FileError(mesh_.name, "a cell has the node " + std::to_string(node) + ", which is not defined");
    }
  }
  return std::move(mesh_);
}

Mesh readMesh(const std::string& path, const SizeLimits& limits) {
  SourcePtr source = openText(path, limits.bytes);
  const Preview preview = Preview::of(*source);
  const auto hasLine = [&preview](std::string_view start) {
    return std::any_of(preview.lines.begin(), preview.lines.end(),
                       [start](const std::string& line) { return startsWith(trimmed(line), start); });
  };
  MeshBuilder mesh(source->name(), limits);
  if (hasLine("$MeshFormat")) {
    readGmsh(*source, mesh);
  } else if (preview.bytes.find("<VTKFile") != std::string::npos) {
    readVtu(*source, mesh);
  } else if (hasLine("*") && !hasLine("# vtk")) {
    readAbaqusInput(std::move(source), mesh);
  } else {
    throw FileError(
        source->name(),
        "not a mesh from Abaqus or CalculiX (.inp), Gmsh (.msh) or VTK (.vtu); for the nodes' positions "
        "alone use --coordinates");
  }
  return mesh.finish();
}

}  // namespace epic::io
