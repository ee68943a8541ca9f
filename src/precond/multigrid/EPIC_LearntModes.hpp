// A near null space for a solid whose coordinates are not known. On a small part of the body its lowest modes
// are nearly rigid motions, so beside the translations they stand in for the rotations.
#pragma once

#include "precond/matrix/EPIC_Assembly.hpp"

namespace epic::detail::EPIC_NODE {

/// Collective. `cycle` is one on the translations alone. Gives those and as many rough modes, or null if
/// the cycle is too good for a second set-up to pay.
Teuchos::RCP<Vectors> learnNearNullSpace(const MatrixPointer<double>& a, int unknownsPerNode,
                                         const Teuchos::RCP<const tpetra::Operator<double>>& cycle);

}  // namespace epic::detail::EPIC_NODE
