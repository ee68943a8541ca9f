// The size of each row of a pencil, in terms that A → DAD, M → DMD leaves as they are, and the weights that
// follow from it. docs/internals/method.md has the formulas.
#pragma once

#include <array>
#include <vector>

#include "EPIC_Halo.hpp"
#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"
#include "kernels/dense/EPIC_RowWeights.hpp"

namespace epic::detail::EPIC_NODE {

struct RowSizes {
  RowFacts facts;
  /// In the order of RowWeight.
  std::array<HostWeights, rowWeightCount> weights;
};

/// `mass` is the diagonal of M. Collective. The facts have no entries if one of those is not finite. Only the
/// rows in `mayBePinned` can be, unless it is empty.
template <class Scalar>
RowSizes measureRows(const SparseRows<Scalar>& a, const HaloPlan& plan, std::vector<double> mass,
                     const RowRequest& request, const std::vector<bool>& mayBePinned = {});

}  // namespace epic::detail::EPIC_NODE
