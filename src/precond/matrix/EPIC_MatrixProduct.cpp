#include "EPIC_MatrixProduct.hpp"

#include <TpetraExt_MatrixMatrix.hpp>

#include "EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
MatrixPointer<Scalar> product(const tpetra::CrsMatrix<Scalar>& left, bool adjoint,
                              const tpetra::CrsMatrix<Scalar>& right) {
  const auto result =
      Teuchos::rcp(new tpetra::CrsMatrix<Scalar>(adjoint ? left.getDomainMap() : left.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(left, adjoint, right, false, *result);
  return result;
}

template <class Scalar>
Teuchos::RCP<const tpetra::Operator<Scalar>> productIfMatrices(
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& left,
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& right) {
  const auto entriesOf = [](const auto& op) -> MatrixPointer<Scalar> {
    const auto matrix = Teuchos::rcp_dynamic_cast<const tpetra::CrsMatrix<Scalar>>(op);
    const bool fits =
        matrix && matrix->isFillComplete() && matrix->getRowMap()->isSameAs(*matrix->getRangeMap());
    return fits ? matrix : Teuchos::null;
  };
  const MatrixPointer<Scalar> first = entriesOf(left);
  const MatrixPointer<Scalar> second = entriesOf(right);
  if (!first || !second) return Teuchos::null;
  return product(*forTrilinos(first), false, *forTrilinos(second));
}

#define EPIC_INSTANTIATE(Scalar)                                                 \
  template MatrixPointer<Scalar> product(const tpetra::CrsMatrix<Scalar>&, bool, \
                                         const tpetra::CrsMatrix<Scalar>&);      \
  template Teuchos::RCP<const tpetra::Operator<Scalar>> productIfMatrices(       \
      const Teuchos::RCP<const tpetra::Operator<Scalar>>&,                       \
      const Teuchos::RCP<const tpetra::Operator<Scalar>>&);
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
