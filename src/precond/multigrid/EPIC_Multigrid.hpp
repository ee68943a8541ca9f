// One V-cycle: EPIC's block cycle where that suits, and MueLu's own otherwise.
#pragma once

#include "EPIC_PlannedCycle.hpp"
#include "precond/matrix/EPIC_RealImage.hpp"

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
    if (mayUseBlockCycle && leavesCycleOpen(input.parameters)) planBlockCycle(input, request);
    if (!solve_) {
      input.parameters = planMultigrid(request, input.parameters);
      solve_ = mueLuCycle(input);
    }
  }

  const BlockSolve<Scalar>& solve() const { return solve_; }

 private:
  void planBlockCycle(const MueLuInput<Scalar>& input, MultigridRequest request) {
    using Image = RealImage<Scalar>;
    // The user's data for MueLu is of the user's scalar.
    if (!Image::isIdentity && (input.coordinates || input.parameters.isSublist("user data"))) return;
    const Image image(input.matrix);
    MueLuInput<double> real{image.matrix(), input.parameters, image.basisOf(input.nearNullSpace), {}};
    if constexpr (Image::isIdentity) real.coordinates = input.coordinates;
    request.traits.unknownsPerNode *= Image::parts;
    request.traits.rows *= Image::parts;
    if (real.parameters.isParameter("number of equations"))
      real.parameters.set("number of equations", request.traits.unknownsPerNode);
    const PlannedCycle planned = planCycle(real, request);
    if (planned.solve) solve_ = image.around(planned.solve);
  }

  BlockSolve<Scalar> solve_;
};

}  // namespace epic::detail::EPIC_NODE
