// EPIC's own LDLᵀ factorisation. It exists for its solve, which is several times as fast as MUMPS' on a block
// of a few columns.
#pragma once

#include "direct/EPIC_Factor.hpp"
#include "direct/symbolic/EPIC_Supernodes.hpp"

namespace epic::detail {

/// `shape` is the same on all ranks, and must outlive the factor. No pivot is put off to a later front, so
/// the factor of an indefinite matrix may be inaccurate, and must be checked.
MadeFactor factorByFronts(const Ranks& ranks, const ScaledRows& matrix, const Supernodes& shape,
                          const FactorKind& kind);

}  // namespace epic::detail
