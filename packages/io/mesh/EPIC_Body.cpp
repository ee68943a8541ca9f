#include "EPIC_Body.hpp"

#include <algorithm>
#include <numeric>

#include "EPIC_FileError.hpp"

namespace epic::io {
namespace {

using std::to_string;

std::vector<Unknown> sameForEveryNode(const Mesh& mesh, std::int64_t rows) {
  const auto nodes = static_cast<std::int64_t>(mesh.nodes.size());
  const std::int64_t perNode = rows / nodes;
  if (rows % nodes != 0 || (perNode != 1 && !areDisplacements(perNode))) {
    throw FileError(mesh.name, "its " + to_string(nodes) + " nodes do not each have 1, 2, 3 or 6 of the " +
                                   to_string(rows) +
                                   " rows; add --dofs=FILE with the node and direction of each row");
  }
  std::vector<Unknown> unknowns;
  for (const std::int64_t node : mesh.nodes) {
    for (int direction = 1; direction <= perNode; ++direction)
      unknowns.push_back({node, perNode == 1 ? 0 : direction});
  }
  return unknowns;
}

}  // namespace

double RowSite::inMotion(int motion, const Point& centre) const {
  if (direction == motion + 1) return 1;
  if (motion < 3 || direction < 1 || direction > 3) return 0;
  // A turn about one axis moves the next axis towards the last.
  const int next = (motion + 1) % 3;
  const int last = (motion + 2) % 3;
  if (direction - 1 == next) return centre[last] - position[last];
  return direction - 1 == last ? position[next] - centre[next] : 0;
}

void Body::setPoints(const std::string& file, const std::vector<Point>& positions) {
  mesh.name = file;
  mesh.points = positions;
  for (const Unknown& unknown : unknowns) {
    if (unknown.node >= 0) mesh.nodes.push_back(unknown.node);
  }
  std::sort(mesh.nodes.begin(), mesh.nodes.end());
  mesh.nodes.erase(std::unique(mesh.nodes.begin(), mesh.nodes.end()), mesh.nodes.end());
  if (mesh.nodes.size() == positions.size()) return;
  mesh.nodes.resize(positions.size());
  std::iota(mesh.nodes.begin(), mesh.nodes.end(), 1);
}

void Body::bind(std::int64_t rows, const std::string& unknownsFile) {
  if (unknowns.empty()) unknowns = sameForEveryNode(mesh, rows);
  if (static_cast<std::int64_t>(unknowns.size()) != rows) {
    throw FileError(unknownsFile, "it names " + to_string(unknowns.size()) +
                                      " unknowns, which does not match the problem's " + to_string(rows) +
                                      " rows");
  }
  std::vector<Unknown> sorted = unknowns;
  std::sort(sorted.begin(), sorted.end());
  if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end()); twice != sorted.end()) {
    throw FileError(unknownsFile,
                    twice->name() +
                        " has several rows, as in the shells and beams that CalculiX expands; "
                        "the mesh does not say where those lie, so leave out --mesh and --dofs");
  }
  points.reserve(unknowns.size());
  for (const Unknown& unknown : unknowns) {
    points.push_back(mesh.find(unknown.node));
    // Abaqus gives negative numbers to the nodes that it adds inside elements.
    if (points.back() >= 0 || unknown.node < 0) continue;
    throw FileError(unknownsFile, "row " + to_string(points.size()) + " belongs to node " +
                                      to_string(unknown.node) + ", which is not in " + mesh.name);
  }
}

std::vector<RowSite> Body::scatterSites(const Comm& comm, int ownRows) const {
  const std::vector<int> counts = gatherAll(comm, ownRows);
  std::vector<RowSite> own;
  if (comm.getRank() > 0) {
    receive(comm, 0, own);
    return own;
  }
  std::size_t row = 0;
  for (int rank = 0; rank < comm.getSize(); ++rank) {
    std::vector<RowSite> share(counts[rank]);
    for (RowSite& site : share) {
      if (points[row] >= 0) site = {mesh.points[points[row]], unknowns[row].direction};
      ++row;
    }
    if (rank == 0) {
      own = std::move(share);
    } else {
      send(comm, rank, share);
    }
  }
  return own;
}

}  // namespace epic::io
