// The nodes behind a problem's rows, from --mesh, --dofs, --coordinates or the gallery.
// Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_RigidBody.hpp"
#include "EPIC_Solve.hpp"
#include "EPIC_Text.hpp"
#include "mesh/EPIC_Dofs.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

#include <algorithm>
#include <memory>

#include <stdexcept>

namespace epic::cli {

/// Either a body, whose rows are placed one by one, or coordinates, whose nodes all have as many rows.
struct Geometry {
  std::shared_ptr<io::Body> body;
  Teuchos::RCP<Tpetra::MultiVector<double>> coordinates;
  /// Filled for a body, and wherever effective masses are wanted.
  RowSites sites;
  /// The second half of the rows are the imaginary parts of the first.
  bool isCyclic = false;
};

/// Collective. Before the matrices, which take longer to read.
inline Geometry readGeometry(const Options& options, const io::CommPtr& comm, const io::ColumnOptions& how) {
  Geometry geometry;
  if (!options.coordinates.empty()) {
    geometry.coordinates = io::readCoordinates(options.coordinates, comm, how);
  }
  if (options.mesh.empty() && options.dofs.empty()) {
    return geometry;
  }
  geometry.body = std::make_shared<io::Body>();
  io::failTogether(*comm, options.mesh.empty() ? options.dofs : options.mesh, [&] {
    if (comm->getRank() == 0 && !options.mesh.empty()) {
      geometry.body->mesh = io::readMesh(options.mesh, how.limits);
    }
    if (comm->getRank() == 0 && !options.dofs.empty()) {
      geometry.body->unknowns = io::readDofs(options.dofs, how.limits);
    }
  });
  return geometry;
}

/// Collective. Makes a body wherever `labels`, --dofs or --mesh say more than coordinates can.
inline void placeRows(Geometry& geometry, const Options& options, io::RowLabels& labels,
                      const io::MapPtr& map, std::vector<std::string>& warnings) {
  const Teuchos::Comm<int>& comm = *map->getComm();
  bool matrixNamesRows = !labels.unknowns.empty();
  io::broadcast(comm, 0, matrixNamesRows);
  if (!geometry.body && (geometry.coordinates.is_null() || !matrixNamesRows)) {
    return;
  }
  if (!geometry.body) {
    geometry.body = std::make_shared<io::Body>();
  }
  io::Body& body = *geometry.body;
  if (options.dofs.empty()) {
    body.unknowns = labels.unknowns;
  }
  const std::vector<io::Point> points =
      geometry.coordinates.is_null() ? std::vector<io::Point>() : io::gatherPoints(*geometry.coordinates);
  const std::string unknownsFile = options.dofs.empty() ? options.matrix : options.dofs;
  io::failTogether(comm, unknownsFile, [&] {
    if (comm.getRank() > 0) {
      return;
    }
    if (!points.empty()) {
      body.setPoints(options.coordinates, points);
    }
    const std::size_t rows = map->getGlobalNumElements();
    if (geometry.isCyclic && 2 * body.unknowns.size() == rows) {
      // A row of a negative node has no place in the mesh.
      for (std::size_t row = 0; row < rows / 2; ++row) {
        body.unknowns.push_back({-body.unknowns[row].node, body.unknowns[row].direction});
      }
    }
    body.bind(static_cast<std::int64_t>(rows), unknownsFile);
    if (!options.dofs.empty()) {
      labels = {body.unknowns, {}, false};
    }
  });
  geometry.coordinates = Teuchos::null;
  geometry.sites = body.scatterSites(comm, static_cast<int>(detail::localSize(*map)));
  io::broadcast(comm, 0, body.mesh.notes);
  warnings.insert(warnings.end(), body.mesh.notes.begin(), body.mesh.notes.end());
}

/// Collective. Throws unless the rows are known to be displacements.
inline void prepareParticipation(Geometry& geometry, const io::MapPtr& map) {
  if (geometry.isCyclic) {
    throw std::invalid_argument(
        "effective masses need the whole body, and this is a sector with cyclic symmetry");
  }
  if (!geometry.coordinates.is_null()) {
    const auto perNode =
        static_cast<int>(map->getGlobalNumElements() / geometry.coordinates->getGlobalLength());
    const auto axes = static_cast<int>(geometry.coordinates->getNumVectors());
    if (perNode != axes && !(axes == 3 && io::areDisplacements(perNode))) {
      throw std::invalid_argument("--participation cannot tell the directions of " + counted(perNode, "row") +
                                  " for each node with " + counted(axes, "coordinate") + "; add --dofs=FILE");
    }
    geometry.sites = sitesOfNodes(*geometry.coordinates, perNode);
  }
  const auto moves = [](const io::RowSite& site) {
    return site.direction > 0 && site.direction <= io::rigidMotions;
  };
  if (!onAnyRank(*map->getComm(), std::any_of(geometry.sites.begin(), geometry.sites.end(), moves))) {
    throw std::invalid_argument("--participation needs rows that are displacements or rotations of nodes");
  }
}

}  // namespace epic::cli
