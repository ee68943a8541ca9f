// Gives back to each node of a solid the unknowns that its supports took away, as rows that couple to
// nothing.
#pragma once

#include <Tpetra_Import.hpp>

#include <optional>

#include "precond/matrix/EPIC_Assembly.hpp"

namespace epic::detail::EPIC_NODE {

/// The way between the rows of a matrix and those of its padded form. Every call is collective.
class Padding {
 public:
  /// The padded number of each of this rank's rows.
  Padding(const std::vector<long long>& numbers, const MapPointer& paddedRows);

  /// Zero on the added rows.
  Teuchos::RCP<Vectors> padded(const Vectors& vectors) const;
  /// From a solve on the padded rows to one on the matrix's own.
  BlockSolve<double> around(BlockSolve<double> solve) const;

 private:
  Teuchos::RCP<const tpetra::Import> fromPadded_;
};

struct WholeNodes {
  MatrixPointer<double> matrix;
  int unknownsPerNode;
  Padding padding;
};

/// Collective, for a matrix in the form of a WorkingPencil's. Empty unless most of its rows come in nodes of
/// two or three, and smaller nodes put those out of step with the nodes of `assumedUnknowns` rows.
std::optional<WholeNodes> makeNodesWhole(const tpetra::CrsMatrix<double>& a, int assumedUnknowns);

}  // namespace epic::detail::EPIC_NODE
