#pragma once

#include "EPIC_Pencil.hpp"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziTpetraAdapter.hpp>

namespace epic::driver {

template <class Scalar>
using AnasaziProblem = Anasazi::Eigenproblem<Scalar, Tpetra::MultiVector<Scalar>, Tpetra::Operator<Scalar>>;

/// A pencil with no start gets one column of zeros, which asks EPIC for its seeded random start.
template <class Scalar>
Teuchos::RCP<AnasaziProblem<Scalar>> makeAnasaziProblem(const Pencil<Scalar>& pencil) {
  using MultiVector = Tpetra::MultiVector<Scalar>;
  const auto start =
      pencil.start.is_null() ? Teuchos::rcp(new MultiVector(pencil.a->getDomainMap(), 1)) : pencil.start;
  auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<Scalar, MultiVector, Tpetra::Operator<Scalar>>(
      pencil.a, pencil.m, start));
  problem->setPrec(pencil.preconditioner);
  problem->setAuxVecs(pencil.constraints);
  problem->setHermitian(true);
  problem->setNEV(pencil.nev);
  problem->setProblem();
  return problem;
}

}  // namespace epic::driver
