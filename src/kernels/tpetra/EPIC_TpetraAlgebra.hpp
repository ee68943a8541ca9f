// The tuned path: block algebra for Tpetra multivectors in Kokkos kernels.
#pragma once

#include <Teuchos_RCP.hpp>

#include <array>
#include <memory>

#include "EPIC_TpetraTypes.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"

namespace epic::detail::EPIC_NODE {

/// In the order of Operand. All but A may be null.
template <class Scalar>
using TpetraOperands = std::array<Teuchos::RCP<const tpetra::Operator<Scalar>>, operandCount>;

/// Collective. Where A or M is a CrsMatrix, its values are copied now. This library's own T is applied with
/// no copies. Defined for each of float, double and their complex types that Tpetra is built for.
template <class Scalar>
std::unique_ptr<VectorAlgebra<Scalar, tpetra::MultiVector<Scalar>>> makeTpetraAlgebra(
    Teuchos::RCP<const tpetra::Map> map, const TpetraOperands<Scalar>& operands, bool isOwnT = false);

}  // namespace epic::detail::EPIC_NODE
