// MueLu's parameters and the smoother, chosen for the matrix at hand.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include "../kernels/EPIC_CycleSmoother.hpp"
#include "EPIC_Survey.hpp"

namespace epic::detail {

struct MultigridRequest {
  PencilTraits traits;
  int nev = 1;
  int nearNullVectors = 1;
  /// The hierarchy is for the block cycle, so MueLu need set up no smoother and no coarse solver.
  bool matricesOnly = false;
  bool canRebalance = false;
  /// A second try, after MueLu failed on the first plan.
  bool cautious = false;
};

CycleSmoother chooseSmoother(const PencilTraits& traits, int nev);

/// EPIC's choices, overridden by the user's.
Teuchos::ParameterList planMultigrid(const MultigridRequest& request, const Teuchos::ParameterList& user);

/// The user's list shapes the hierarchy alone, and says nothing about how a cycle runs on it.
bool leavesCycleOpen(const Teuchos::ParameterList& user);

}  // namespace epic::detail
