// The rigid motions of a structure: T's near null space, and the loads behind effective masses.
// Part of EPIC_Solve.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_Result.hpp"
#include "EPIC_TpetraFiles.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include <array>
#include <complex>
#include <vector>

namespace epic::cli {

/// Of this rank's rows.
using RowSites = std::vector<io::RowSite>;

/// For nodes that each have the next `perNode` rows of their rank.
inline RowSites sitesOfNodes(const Tpetra::MultiVector<double>& coordinates, int perNode) {
  const auto points = coordinates.getLocalViewHost(Tpetra::Access::ReadOnly);
  RowSites sites(points.extent(0) * perNode);
  for (std::size_t row = 0; row < sites.size(); ++row) {
    sites[row].direction = static_cast<int>(row % perNode) + 1;
    for (std::size_t axis = 0; axis < points.extent(1); ++axis) {
      sites[row].position[axis] = points(row / perNode, axis);
    }
  }
  return sites;
}

template <class Scalar>
Teuchos::RCP<Tpetra::MultiVector<Scalar>> rigidMotions(const RowSites& sites, const io::MapPtr& map,
                                                       const io::Point& centre) {
  auto motions = Teuchos::rcp(new Tpetra::MultiVector<Scalar>(map, io::rigidMotions));
  const auto view = motions->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int motion = 0; motion < io::rigidMotions; ++motion) {
    for (std::size_t row = 0; row < sites.size(); ++row) {
      view(row, motion) = sites[row].inMotion(motion, centre);
    }
  }
  return motions;
}

/// Collective. The middle of the box around the rows, which in a flat body's plane is exact.
inline io::Point centreOf(const RowSites& sites, const Teuchos::Comm<int>& comm) {
  io::Point centre{};
  for (std::size_t axis = 0; axis < centre.size(); ++axis) {
    std::array<double, 2> own{-HUGE_VAL, -HUGE_VAL};
    for (const io::RowSite& site : sites) {
      if (site.direction > 0) {
        own = {std::max(own[0], site.position[axis]), std::max(own[1], -site.position[axis])};
      }
    }
    std::array<double, 2> all{};
    Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 2, own.data(), all.data());
    centre[axis] = std::isfinite(all[0]) ? (all[0] - all[1]) / 2 : 0;
  }
  return centre;
}

/// Collective. The motions that move any row; null if none does. Rotations about a far origin would be
/// nearly translations, so these are about the centre.
template <class Scalar>
Teuchos::RCP<Tpetra::MultiVector<Scalar>> rigidBodyModes(const RowSites& sites, const io::MapPtr& map) {
  const auto motions = rigidMotions<Scalar>(sites, map, centreOf(sites, *map->getComm()));
  std::vector<double> sizes(io::rigidMotions);
  motions->normInf(Teuchos::arrayViewFromVector(sizes));
  std::vector<std::size_t> moving;
  for (std::size_t motion = 0; motion < sizes.size(); ++motion) {
    if (sizes[motion] > 0) {
      moving.push_back(motion);
    }
  }
  return moving.empty() ? Teuchos::null : motions->subCopy(Teuchos::arrayViewFromVector(moving));
}

/// Collective. `modes` are M-orthonormal, or null if there are none.
template <class Scalar>
Participation participationOf(const Tpetra::MultiVector<Scalar>* modes, const Tpetra::Operator<Scalar>& mass,
                              const RowSites& sites) {
  const auto motions = rigidMotions<Scalar>(sites, mass.getDomainMap(), io::Point{});
  Tpetra::MultiVector<Scalar> loads(mass.getRangeMap(), io::rigidMotions);
  mass.apply(*motions, loads);
  Participation participation;
  participation.factors.resize(modes != nullptr ? modes->getNumVectors() : 0);
  for (std::size_t motion = 0; motion < io::rigidMotions; ++motion) {
    const auto withLoad = [load = loads.getVector(motion)](const Tpetra::Vector<Scalar>& vector) {
      return std::real(static_cast<Scalar>(vector.dot(*load)));
    };
    participation.totalMasses[motion] = withLoad(*motions->getVector(motion));
    for (std::size_t pair = 0; pair < participation.factors.size(); ++pair) {
      participation.factors[pair][motion] = withLoad(*modes->getVector(pair));
    }
  }
  return participation;
}

}  // namespace epic::cli
