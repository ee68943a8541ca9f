// One V-cycle: EPIC's block cycle where that suits, and MueLu's own otherwise.
#pragma once

#include <type_traits>

#include "EPIC_PlannedCycle.hpp"
#include "EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// One column at a time, as MueLu's Chebyshev smoother throws when the width changes, and is no faster in
/// blocks.
template <class Scalar>
BlockSolve<Scalar> mueLuCycle(const MueLuInput<Scalar>& input) {
  return [cycle = MueLuBridge<Scalar>::cycle(input)](const tpetra::MultiVector<Scalar>& b,
                                                     tpetra::MultiVector<Scalar>& x) {
    x.putScalar(Scalar(0));  // Without a pre-smoother MueLu reads it.
    for (std::size_t j = 0; j < b.getNumVectors(); ++j)
      cycle->apply(*b.getVector(j), *x.getVectorNonConst(j));
  };
}

template <class Scalar>
class Multigrid {
 public:
  /// `input.parameters` is the user's list. Throws, on all ranks, if MueLu fails.
  Multigrid(MueLuInput<Scalar> input, const MultigridRequest& request, bool mayUseBlockCycle) {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (mayUseBlockCycle && leavesCycleOpen(input.parameters)) planned_ = planCycle(input, request);
      solve_ = planned_.solve;
    }
    if (!solve_) {
      input.parameters = planMultigrid(request, input.parameters);
      solve_ = mueLuCycle(input);
    }
  }

  const BlockSolve<Scalar>& solve() const { return solve_; }

  /// Multiplies the degree of the block cycle's smoother, and widens the interval that it damps to match.
  void setSmoothing(int factor) {
    if (!planned_.cycle) return;
    CycleSmoother smoother = planned_.smoother;
    smoother.fineDegree *= factor;
    smoother.coarseDegree *= factor;
    smoother.eigenvalueRatio *= 2 * factor - 1;
    planned_.cycle->setSmoother(smoother);
  }

 private:
  PlannedCycle planned_;
  BlockSolve<Scalar> solve_;
};

}  // namespace epic::detail::EPIC_NODE
