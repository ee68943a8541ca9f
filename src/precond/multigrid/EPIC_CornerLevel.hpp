// The first coarse level of quadratic elements: the linear ones on the same mesh, found from the graph alone.
#pragma once

#include <optional>
#include <vector>

#include "precond/matrix/EPIC_Assembly.hpp"

namespace epic::detail::EPIC_NODE {

struct CornerLevel {
  /// A node in the middle of an edge takes the mean of its ends, and every other keeps its value.
  MatrixPointer<double> p;
  /// PᵀAP
  MatrixPointer<double> a;
  /// The local row of A that each of its rows stands for.
  std::vector<int> keptRows;

  /// The values at the kept rows.
  Teuchos::RCP<Vectors> injected(const Vectors& fine) const;
};

/// Collective, for a matrix in the form of a WorkingPencil's. Empty unless it shows such elements.
std::optional<CornerLevel> coarsenToCorners(const MatrixPointer<double>& a, int unknownsPerNode);

}  // namespace epic::detail::EPIC_NODE
