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

/// Null where the block cycle does not suit.
template <class Scalar>
BlockSolve<Scalar> blockCycle(const MueLuInput<Scalar>& input, MultigridRequest request) {
  using Image = RealImage<Scalar>;
  // The user's data for MueLu is of the user's scalar.
  if (!Image::isIdentity && (input.coordinates || input.parameters.isSublist("user data"))) return nullptr;
  const Image image(input.matrix);
  MueLuInput<double> real{image.matrix(), input.parameters, image.basisOf(input.nearNullSpace), {}};
  if constexpr (Image::isIdentity) real.coordinates = input.coordinates;
  request.traits.unknownsPerNode *= Image::parts;
  request.traits.rows *= Image::parts;
  if (real.parameters.isParameter("number of equations"))
    real.parameters.set("number of equations", request.traits.unknownsPerNode);
  const PlannedCycle planned = planCycle(real, request);
  return planned.solve ? image.around(planned.solve) : nullptr;
}

/// `input.parameters` is the user's list. Throws, on all ranks, if MueLu fails.
template <class Scalar>
BlockSolve<Scalar> multigridCycle(MueLuInput<Scalar> input, const MultigridRequest& request,
                                  bool mayUseBlockCycle) {
  if (mayUseBlockCycle && leavesCycleOpen(input.parameters)) {
    if (BlockSolve<Scalar> cycle = blockCycle(input, request)) return cycle;
  }
  input.parameters = planMultigrid(request, input.parameters);
  return mueLuCycle(input);
}

}  // namespace epic::detail::EPIC_NODE
