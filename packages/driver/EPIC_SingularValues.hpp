// A few singular triplets of a real matrix, from eigenpairs of symmetric ones.
#pragma once

#include "EPIC_Pencil.hpp"

#include <Teuchos_ParameterList.hpp>

namespace epic::driver {

struct SingularTriplets {
  /// Its eigenvalues are the singular values, the most wanted first.
  Anasazi::EPICReport report;
  /// A right = left Σ. Both are null if the report has no values.
  Teuchos::RCP<const Tpetra::MultiVector<double>> left;
  Teuchos::RCP<const Tpetra::MultiVector<double>> right;
};

/// Collective. The pencil's A may be rectangular, and has no M. If it is not a matrix, it can apply its
/// transpose and has no more columns than rows. A start lies on its shorter side. The list's "Which" is SR or
/// LR.
SingularTriplets findSingularTriplets(const Pencil<double>& pencil, const Teuchos::ParameterList& list,
                                      const Anasazi::EPICProgressCallback& onStep);

}  // namespace epic::driver
