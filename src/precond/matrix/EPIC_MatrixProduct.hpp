// Products of sparse matrices, so that one unit alone compiles TpetraExt's headers for them.
#pragma once

#include <Teuchos_RCP.hpp>

#include "kernels/tpetra/EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// left · right, or leftᴴ · right. Collective.
template <class Scalar>
Teuchos::RCP<const tpetra::CrsMatrix<Scalar>> product(const tpetra::CrsMatrix<Scalar>& left, bool adjoint,
                                                      const tpetra::CrsMatrix<Scalar>& right);

/// Null unless both are fill-complete matrices with whole rows on their ranks.
template <class Scalar>
Teuchos::RCP<const tpetra::Operator<Scalar>> productIfMatrices(
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& left,
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& right);

}  // namespace epic::detail::EPIC_NODE
