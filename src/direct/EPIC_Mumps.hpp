// Factors that MUMPS makes and keeps across the ranks.
#pragma once

#include <vector>

#include "EPIC_Factor.hpp"

namespace epic::detail {

/// This build has MUMPS, and MPI is running, which it needs even on one rank.
bool canRunMumps();

/// `order`, on the root, is the unknown that is eliminated k-th. Throws std::bad_alloc if a rank would need
/// more memory than it has, and std::runtime_error for any other error of MUMPS; both on all ranks.
MadeFactor factorWithMumps(const Ranks& ranks, const ScaledRows& matrix, const std::vector<int>& order,
                           const FactorKind& kind);

}  // namespace epic::detail
