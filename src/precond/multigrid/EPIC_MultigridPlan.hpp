// MueLu's parameters and the smoother, chosen for the matrix at hand.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <string>

#include "kernels/cycle/EPIC_CycleSmoother.hpp"
#include "precond/choice/EPIC_Survey.hpp"

namespace epic::detail {

/// A level with no more rows than this is solved directly.
inline constexpr int coarsestRows = 1000;
/// Where coarsening stops above that, the last level is only smoothed if it has more rows than this.
inline constexpr int largestCoarsest = 4000;
/// The displacements of a node. Any further unknowns, such as rotations, differ in units and in kind.
inline constexpr int mostDisplacements = 3;

struct MultigridRequest {
  PencilTraits traits;
  int nev = 1;
  int nearNullVectors = 1;
  /// They are not the user's, but EPIC's guess for a problem that it took for scalar.
  bool vectorsAreGuessed = false;
  /// In MiB, for the factor of a level that could also be coarsened.
  double memoryBudget = 0;
  /// The hierarchy is for the block cycle, so MueLu need set up no smoother and no coarse solver.
  bool matricesOnly = false;
  bool canRebalance = false;
  /// A second try, after MueLu failed on the first plan.
  bool cautious = false;
};

CycleSmoother chooseSmoother(const PencilTraits& traits, int nev);
/// For a hierarchy whose first coarse level is the corners of quadratic elements.
CycleSmoother smootherOverCorners();

/// EPIC's choices, overridden by the user's.
Teuchos::ParameterList planMultigrid(const MultigridRequest& request, const Teuchos::ParameterList& user);

/// Empty, unless there are too many ranks for a MueLu that cannot rebalance.
std::string warningAboutRanks(const MultigridRequest& request);

/// The user's list shapes the hierarchy alone, and says nothing about how a cycle runs on it.
bool leavesCycleOpen(const Teuchos::ParameterList& user);

}  // namespace epic::detail
