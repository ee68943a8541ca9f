// Amesos2, Ifpack2 and Belos behind one signature, so that one unit alone compiles their headers.
#pragma once

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

#include <functional>
#include <stdexcept>

#include "kernels/tpetra/EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// X ≈ K⁻¹B, for distinct blocks of constant stride.
template <class Scalar>
using BlockSolve = std::function<void(const tpetra::MultiVector<Scalar>& b, tpetra::MultiVector<Scalar>& x)>;

/// A package refuses the user's sublist. It is thrown on all ranks.
class SublistError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

template <class Scalar>
struct SolverBridge {
  using Matrix = Teuchos::RCP<const tpetra::CrsMatrix<Scalar>>;
  using Operator = Teuchos::RCP<const tpetra::Operator<Scalar>>;

  /// Checks the names of the solver and of the preconditioner, and Belos' parameters.
  static void validate(const Teuchos::ParameterList& amesos2, const Teuchos::ParameterList& ifpack2,
                       const Teuchos::ParameterList& belos);

  static BlockSolve<Scalar> amesos2(const Matrix& matrix, Teuchos::ParameterList user);

  /// By default ILU(fill) of each rank's diagonal block, its diagonal raised until all pivots are positive.
  static BlockSolve<Scalar> ifpack2(const Matrix& matrix, int fill, Teuchos::ParameterList user);

  /// At most so many steps of conjugate gradients.
  static BlockSolve<Scalar> belos(const Operator& matrix, const Operator& preconditioner, int steps,
                                  const Teuchos::ParameterList& user);

  /// See PreconditionerBuilder::measureInnerSteps.
  static double measureSteps(const Operator& matrix, const Operator& preconditioner,
                             const tpetra::MultiVector<Scalar>& b, int limit);
};

}  // namespace epic::detail::EPIC_NODE
