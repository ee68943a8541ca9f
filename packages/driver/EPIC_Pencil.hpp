// The eigenproblem as a front hands it to a solver, and what comes back.
#pragma once

#include "AnasaziEPICTypes.hpp"

#include <Teuchos_RCP.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>

namespace epic::driver {

/// All but A may be null.
template <class Scalar>
struct Pencil {
  using Operator = Tpetra::Operator<Scalar>;
  using MultiVector = Tpetra::MultiVector<Scalar>;

  Teuchos::RCP<const Operator> a;
  Teuchos::RCP<const Operator> m;
  Teuchos::RCP<const Operator> preconditioner;
  Teuchos::RCP<MultiVector> start;
  Teuchos::RCP<const MultiVector> constraints;
  int nev = 0;
};

template <class Scalar>
struct Eigenpairs {
  Anasazi::EPICReport report;
  /// One column for each of the report's eigenvalues; null if there is none.
  Teuchos::RCP<const Tpetra::MultiVector<Scalar>> vectors;
};

}  // namespace epic::driver
