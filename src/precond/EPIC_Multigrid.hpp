// One V-cycle on MueLu's hierarchy: EPIC's block cycle where that suits, and MueLu's own otherwise.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "../kernels/EPIC_BlockCycle.hpp"
#include "../support/EPIC_Phase.hpp"
#include "EPIC_DirectSolver.hpp"
#include "EPIC_MueLu.hpp"
#include "EPIC_MultigridPlan.hpp"
#include "EPIC_WorkingPencil.hpp"

namespace epic::detail {

/// One column at a time, as MueLu's Chebyshev smoother throws when the width changes, and is no faster in
/// blocks.
template <class Scalar>
BlockSolve<Scalar> mueLuCycle(const MueLuInput<Scalar>& input) {
  return [cycle = MueLuBridge<Scalar>::cycle(input)](const Tpetra::MultiVector<Scalar>& b,
                                                     Tpetra::MultiVector<Scalar>& x) {
    x.putScalar(Scalar(0));  // Without a pre-smoother MueLu reads it.
    for (std::size_t j = 0; j < b.getNumVectors(); ++j)
      cycle->apply(*b.getVector(j), *x.getVectorNonConst(j));
  };
}

/// The hierarchy shows that the shift is too high.
class IndefiniteLevel : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A smaller pivot of the coarsest level is a zero. Its diagonal is then raised by each of the shares in
/// turn.
inline constexpr double coarsestPivot = 1e-12;
inline constexpr std::array coarsestRaises{0.0, 1e-8, 1e-6, 1e-4};
/// A coarsest level with more rows than this, and than were asked for, shows that coarsening stopped early.
inline constexpr int largestCoarsest = 4000;

/// Null, so that the level is only smoothed, if coarsening stopped early. The diagonal is raised a little if
/// the matrix is singular.
inline Teuchos::RCP<const Tpetra::Operator<double>> coarsestSolve(const MatrixPointer<double>& matrix,
                                                                  double mostRows) {
  const MapPointer map = matrix ? matrix->getRowMap() : Teuchos::null;
  if (!map || static_cast<double>(map->getGlobalNumElements()) > mostRows) return Teuchos::null;
  const auto pencil = std::make_shared<WorkingPencil<double>>(matrix, Teuchos::null, std::nullopt);
  const auto solver = std::make_shared<DirectSolver<double>>();
  if (!solver->analyse(*pencil->stiffness())) return Teuchos::null;
  FactorRequest request;
  request.leastPivot = coarsestPivot;
  for (const double share : coarsestRaises) {
    if (solver->factorRaised(*pencil->stiffness(), request, share).status != FactorOutcome::Status::Done)
      continue;
    return asOperator<double>(map, [pencil, solver](const auto& b, auto& x) {
      pencil->solveOnUserRows([&](const auto& in, auto& out) { solver->solve(in, out); }, b, x);
    });
  }
  throw IndefiniteLevel("the coarsest level is indefinite.");
}

/// Null where the block cycle does not suit the hierarchy.
inline Teuchos::RCP<BlockCycle> blockCycle(const MueLuInput<double>& input, const CycleSmoother& smoother) {
  std::vector<CycleLevel> levels;
  for (const MueLuLevel<double>& level : MueLuBridge<double>::levels(input)) {
    // Unknowns with no neighbours are left out of the next level, which may be all of them.
    if (level.a && level.a->getGlobalNumRows() == 0) break;
    levels.push_back({level.a, level.p});
  }
  levels.back().p = Teuchos::null;
  stopIfAsked(*input.matrix->getComm());
  const int asked = input.parameters.get<int>("coarse: max size");
  const auto coarsest = coarsestSolve(levels.back().a, std::max(largestCoarsest, asked));
  std::string objection;
  auto cycle = makeBlockCycle(levels, coarsest, smoother, objection);
  const auto mentions = [&](const char* words) { return objection.find(words) != std::string::npos; };
  if (mentions("indefinite") || mentions("not positive")) throw IndefiniteLevel(objection + ".");
  return cycle;
}

template <class Scalar>
class Multigrid {
 public:
  /// `input.parameters` is the user's list. Throws, on all ranks, if MueLu fails.
  Multigrid(MueLuInput<Scalar> input, MultigridRequest request, bool mayUseBlockCycle)
      : smoother_(chooseSmoother(request.traits, request.nev)) {
    const Teuchos::ParameterList user = input.parameters;
    if constexpr (std::is_same_v<Scalar, double>) {
      if (mayUseBlockCycle && leavesCycleOpen(user)) {
        request.matricesOnly = true;
        input.parameters = planMultigrid(request, user);
        blockCycle_ = blockCycle(input, smoother_);
        if (blockCycle_) solve_ = [cycle = blockCycle_](const auto& b, auto& x) { cycle->apply(b, x); };
      }
    }
    if (!solve_) {
      request.matricesOnly = false;
      input.parameters = planMultigrid(request, user);
      solve_ = mueLuCycle(input);
    }
  }

  const BlockSolve<Scalar>& solve() const { return solve_; }

  /// Multiplies the degree of the block cycle's smoother, and widens the interval that it damps to match.
  void setSmoothing(int factor) {
    if (!blockCycle_) return;
    CycleSmoother smoother = smoother_;
    smoother.fineDegree *= factor;
    smoother.coarseDegree *= factor;
    smoother.eigenvalueRatio *= 2 * factor - 1;
    blockCycle_->setSmoother(smoother);
  }

 private:
  CycleSmoother smoother_;
  Teuchos::RCP<BlockCycle> blockCycle_;
  BlockSolve<Scalar> solve_;
};

}  // namespace epic::detail
