// The node and direction of each row, from a file of their own.
#pragma once

#include <string>
#include <vector>

#include "EPIC_RowLabels.hpp"
#include "EPIC_SizeLimits.hpp"

namespace epic::io {

/// A line for each row: CalculiX's "node.direction", two columns, or Ansys's "equation node UX".
std::vector<Unknown> readDofs(const std::string& path, const SizeLimits& limits);

}  // namespace epic::io
