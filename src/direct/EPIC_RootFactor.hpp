// Factors that the root makes and keeps for all ranks.
#pragma once

#include "EPIC_Factor.hpp"
#include "EPIC_Supernodes.hpp"

namespace epic::detail {

/// `shape` is given on the root, and must outlive the factor.
MadeFactor factorOnRoot(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                        const FactorKind& kind);

}  // namespace epic::detail
