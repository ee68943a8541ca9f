// The direct solve that ends the block cycle. The diagonal is raised a little if the level is singular.
#pragma once

#include <functional>
#include <stdexcept>

#include "direct/EPIC_Factorization.hpp"
#include "precond/matrix/EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// The hierarchy shows that the shift is too high.
class IndefiniteLevel : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Collective, and shared among all ranks. Null unless the factor fits.
Teuchos::RCP<const tpetra::Operator<double>> directSolve(const MatrixPointer<double>& matrix,
                                                         const std::function<bool(const FactorSize&)>& fits);

/// The same for a small level. If that lies on one rank, it is solved there with no message.
Teuchos::RCP<const tpetra::Operator<double>> coarsestSolve(const MatrixPointer<double>& matrix);

}  // namespace epic::detail::EPIC_NODE
