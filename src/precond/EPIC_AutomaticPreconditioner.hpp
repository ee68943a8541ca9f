// The T that the manager builds when the problem has none.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Operator.hpp>

#include <optional>
#include <string>
#include <vector>

#include "EPIC_PreconditionerControl.hpp"
#include "EPIC_PreconditionerSettings.hpp"
#include "kernels/tpetra/EPIC_TpetraAlgebra.hpp"

namespace epic::detail::EPIC_NODE {

/// A, M and T on rows that have moved closer to their neighbours.
template <class Scalar>
struct MovedPencil {
  Teuchos::RCP<const tpetra::Map> map;
  TpetraOperands<Scalar> operands;
  RowMove<Scalar> rows;
};

/// Approximates a multiple of (A − σM)⁻¹. apply() takes any block widths in any order, and honours alpha and
/// beta. It stays the same operator unless adapt() is called.
template <class Scalar>
class AutomaticPreconditioner : public tpetra::Operator<Scalar>, public PreconditionerControl {
 public:
  /// Empty unless the rows have moved. It refers to this.
  virtual std::optional<MovedPencil<Scalar>> movedPencil() const = 0;
};

/// Collective. `m` may be null. Null when the solve should go without T, with a sentence in `warnings` where
/// the user would want one. Throws, on all ranks, only when the user's own settings are wrong.
/// `kept` is the last solve's, or null. It is brought up to date and returned if the pattern is the same.
/// Defined for each of float, double and their complex types that Tpetra is built for.
template <class Scalar>
Teuchos::RCP<AutomaticPreconditioner<Scalar>> makeAutomaticPreconditioner(
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& a,
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& m, const PreconditionerSettings& settings,
    const PreconditionerTarget& target, std::vector<std::string>& warnings,
    Teuchos::RCP<AutomaticPreconditioner<Scalar>> kept = Teuchos::null);

}  // namespace epic::detail::EPIC_NODE
