// Generated eigenproblems. Each rank builds its own rows only, and the matrices do not depend on the ranks.
#pragma once

#include "EPIC_GalleryCatalogue.hpp"

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include <string>

namespace epic::gallery {

struct Problem {
  Teuchos::RCP<Tpetra::CrsMatrix<double>> a;
  /// Null for a standard problem.
  Teuchos::RCP<Tpetra::CrsMatrix<double>> m;

  /// One row for each node and one column for each dimension; null where there is no geometry.
  /// Node i has the rows i·unknownsPerNode + (0, 1, ...) of A, on the same rank.
  Teuchos::RCP<Tpetra::MultiVector<double>> coordinates;
  int unknownsPerNode = 1;
  int nullModes = 0;

  /// The paper's diagonal test alone has these: the operator that applies its T⁻¹, q, μ and L.
  Teuchos::RCP<Tpetra::Operator<double>> preconditioner;
  Teuchos::RCP<Tpetra::MultiVector<double>> start;
  double strongConvexity = 0;
  double smoothness = 0;
};

/// Builds "name:N", such as "laplace3d:80". Collective. An unknown name or a size out of range throws
/// std::invalid_argument on every rank.
Problem makeProblem(const std::string& specification, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

}  // namespace epic::gallery
