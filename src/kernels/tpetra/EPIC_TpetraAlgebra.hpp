// The tuned path: block algebra for Tpetra multivectors in Kokkos kernels.
#pragma once

#include <Teuchos_RCP.hpp>

#include <array>
#include <functional>
#include <memory>

#include "EPIC_TpetraTypes.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"

namespace epic::detail::EPIC_NODE {

/// In the order of Operand. All but A may be null.
template <class Scalar>
using TpetraOperands = std::array<Teuchos::RCP<const tpetra::Operator<Scalar>>, operandCount>;

/// The way between the caller's rows and those of a solve. Each copies its first block into its second.
template <class Scalar>
struct RowMove {
  using Copy = std::function<void(const tpetra::MultiVector<Scalar>&, tpetra::MultiVector<Scalar>&)>;

  Copy fromCaller;
  Copy toCaller;
};

/// Collective. Where A or M is a CrsMatrix, its values are copied now. This library's own T is applied with
/// no copies. Defined for each of float, double and their complex types that Tpetra is built for, and for
/// complex arithmetic on real forms that are stored in double.
template <class Scalar, class Stored = Scalar>
std::unique_ptr<VectorAlgebra<Scalar, tpetra::MultiVector<Stored>>> makeTpetraAlgebra(
    Teuchos::RCP<const tpetra::Map> map, const TpetraOperands<Stored>& operands, bool isOwnT = false,
    RowMove<Stored> move = {});

}  // namespace epic::detail::EPIC_NODE
