// Mode shapes for ParaView: XML if the name ends in .vtp or .vtu, and the legacy format (.vtk) otherwise.
#pragma once

#include <string>
#include <vector>

#include "EPIC_LocalColumns.hpp"
#include "mesh/EPIC_Body.hpp"

namespace epic::io {

/// Collective. A cloud of points, each with the same number of consecutive rows of `modes`.
void writeVtk(const std::string& path, const Comm& comm, const LocalColumns& coordinates,
              const LocalColumns& modes, const std::vector<double>& eigenvalues);

/// Collective. The body with its cells, which a .vtp cannot hold. What has no row does not move.
void writeVtk(const std::string& path, const Comm& comm, const Body& body, const LocalColumns& modes,
              const std::vector<double>& eigenvalues);

}  // namespace epic::io
