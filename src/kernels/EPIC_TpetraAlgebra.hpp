// The tuned path: block algebra for Tpetra multivectors in Kokkos kernels.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>

#include <memory>

#include "EPIC_BlockAlgebra.hpp"

namespace epic::detail {

/// Collective. `m` and `t` may be null. This library's own T is applied with no copies.
/// Where A or M is a CrsMatrix, its values are copied now.
/// Defined for each of float, double and their complex types that Tpetra is built for.
template <class Scalar>
std::unique_ptr<VectorAlgebra<Scalar, Tpetra::MultiVector<Scalar>>> makeTpetraAlgebra(
    Teuchos::RCP<const Tpetra::Map<>> map, Teuchos::RCP<const Tpetra::Operator<Scalar>> a,
    Teuchos::RCP<const Tpetra::Operator<Scalar>> m, Teuchos::RCP<const Tpetra::Operator<Scalar>> t,
    bool isOwnT = false);

}  // namespace epic::detail
