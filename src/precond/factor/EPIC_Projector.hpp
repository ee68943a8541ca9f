// Keeps the iteration to sparse constraints Zᴴx = 0, with Π = I − Y (ZᴴY)⁻¹ Zᴴ.
//
// For the caller's G, Y = G and Z = MG. For Lagrange multipliers, Z is their columns of A and Y = D⁻¹Z with
// D the diagonal of a stiffness; the multipliers themselves stay zero until the end. One with a negative
// diagonal entry, as in a mixed or piezoelectric form, has an entry of its own in Y and is kept up to date.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Teuchos_any.hpp>

#include <functional>
#include <optional>
#include <vector>

#include "kernels/tpetra/EPIC_TpetraTypes.hpp"

namespace epic::detail::EPIC_NODE {

/// All null where there is nothing to keep to.
template <class Scalar>
struct Projector {
  using Operator = Teuchos::RCP<const tpetra::Operator<Scalar>>;

  /// Π, and Πᴴ unless A vanishes on Y, which leaves no force in a residual.
  Operator ofVectors;
  Operator ofResiduals;
  /// A vanishes on G, which then spans so many null modes, if that is known.
  bool removesNullSpace = false;
  std::optional<long long> removedNullModes = 0;
  /// Puts the multipliers into eigenvectors with these values.
  std::function<void(tpetra::MultiVector<Scalar>&, const std::vector<double>&)> addMultipliers;
};

/// Collective. `m` may be null, and `constraints` empty. Throws std::invalid_argument, on all ranks, if the
/// constraints do not fit.
template <class Scalar>
Projector<Scalar> makeProjector(const Teuchos::RCP<const tpetra::Operator<Scalar>>& a,
                                const Teuchos::RCP<const tpetra::Operator<Scalar>>& m,
                                const Teuchos::any& constraints);

}  // namespace epic::detail::EPIC_NODE
