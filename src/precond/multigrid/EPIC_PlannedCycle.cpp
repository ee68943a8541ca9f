#include "EPIC_PlannedCycle.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_CornerLevel.hpp"
#include "EPIC_LearntModes.hpp"
#include "EPIC_NearNullSpace.hpp"
#include "EPIC_WholeNodes.hpp"
#include "precond/choice/EPIC_CostModel.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

using OperatorPointer = Teuchos::RCP<const tpetra::Operator<double>>;

/// The corners' factor may have so many entries for each of A. It then takes about as much memory as A, and
/// less time than the columns that it saves.
constexpr double cornerFill = 2;
/// Learning costs as much as it saves on so many pairs, if it is done on the finest level.
constexpr double pairsToRepayLearning = 16;
/// The guess at a factor is for a compact body. That of a thin-walled one is up to so many times smaller.
constexpr double thinness = 4;

struct Hierarchy {
  std::vector<CycleLevel> levels;
  /// Null where the last level is only smoothed.
  OperatorPointer coarsest;
};

Teuchos::RCP<BlockCycle> cycleOn(const Hierarchy& hierarchy, const CycleSmoother& smoother) {
  std::string objection;
  auto cycle = makeBlockCycle(hierarchy.levels, hierarchy.coarsest, smoother, objection);
  const auto mentions = [&](const char* words) { return objection.find(words) != std::string::npos; };
  if (mentions("indefinite") || mentions("not positive")) throw IndefiniteLevel(objection + ".");
  return cycle;
}

Hierarchy aggregated(MueLuInput<double> input, MultigridRequest request) {
  const auto& vectors = input.nearNullSpace;
  if (vectors) liftZeros(*vectors);
  request.nearNullVectors =
      vectors ? static_cast<int>(vectors->getNumVectors()) : request.traits.unknownsPerNode;
  const std::size_t mostRows =
      std::max(largestCoarsest, Teuchos::ParameterList(input.parameters).get("coarse: max size", 0));
  input.parameters = planMultigrid(request, input.parameters);
  Hierarchy hierarchy;
  for (const MueLuLevel<double>& level : MueLuBridge<double>::levels(input)) {
    // Unknowns with no neighbours are left out of the next level, which may be all of them.
    if (level.a && level.a->getGlobalNumRows() == 0) break;
    hierarchy.levels.push_back({level.a, level.p});
  }
  stopIfAsked(*input.matrix->getComm());
  CycleLevel& last = hierarchy.levels.back();
  last.p = Teuchos::null;
  if (last.a && last.a->getRowMap() && last.a->getGlobalNumRows() <= mostRows)
    hierarchy.coarsest = coarsestSolve(last.a);
  return hierarchy;
}

/// Where a node has several displacements and no vectors are given, a first hierarchy finds them for a
/// second. The level may be a coarse one, of a matrix with `finestEntries`.
Hierarchy aggregatedWithLearning(MueLuInput<double> input, const MultigridRequest& request,
                                 double finestEntries) {
  Hierarchy first = aggregated(input, request);
  const int unknowns = request.traits.unknownsPerNode;
  const bool lacksRotations = !input.nearNullSpace && unknowns > 1 && unknowns <= mostDisplacements;
  const bool repays = request.nev * finestEntries >= pairsToRepayLearning * request.traits.entries;
  if (!lacksRotations || !repays || first.levels.size() == 1) return first;
  if (const auto cycle = cycleOn(first, chooseSmoother(request.traits, request.nev)))
    input.nearNullSpace = learnNearNullSpace(input.matrix, unknowns, cycle);
  if (!input.nearNullSpace) return first;
  first = {};
  return aggregated(input, request);
}

/// The corners are factored if that is cheap, and aggregated otherwise.
Hierarchy fromCorners(const CornerLevel& corners, MueLuInput<double> input, MultigridRequest request) {
  const PencilTraits finest = request.traits;
  WorkingPencil<double> pencil(corners.a, Teuchos::null, std::nullopt);
  request.traits = pencil.survey();
  request.traits.unknownsPerNode = finest.unknownsPerNode;

  const CostModel cost(request.traits);
  const auto fill = [&](const FactorSize& size) {
    return size.entries * size.largestShare * finest.ranks / finest.entries;
  };
  const auto fits = [&](const FactorSize& size) {
    return fill(size) <= cornerFill && cost.memory({Kind::Cholesky}, size) <= request.memoryBudget;
  };
  Hierarchy hierarchy{{{pencil.stiffness(), Teuchos::null}}, Teuchos::null};
  // The factor is on the host, and each cycle would copy the level there.
  if (!finest.usesDevice && fill(cost.guessFactor()) <= thinness * cornerFill)
    hierarchy.coarsest = directSolve(pencil.stiffness(), fits);
  const CycleLevel top{std::exchange(input.matrix, pencil.stiffness()), corners.p};
  if (!hierarchy.coarsest) {
    if (input.nearNullSpace) input.nearNullSpace = corners.injected(*input.nearNullSpace);
    hierarchy = aggregatedWithLearning(input, request, finest.entries);
  }
  hierarchy.levels.insert(hierarchy.levels.begin(), top);
  return hierarchy;
}

PlannedCycle planOn(const Hierarchy& hierarchy, const CycleSmoother& smoother) {
  const Teuchos::RCP<BlockCycle> cycle = cycleOn(hierarchy, smoother);
  if (!cycle) return {};
  const auto& last = hierarchy.levels.back().a;
  const bool isFactored = hierarchy.coarsest && last;
  return {[cycle](const Vectors& b, Vectors& x) { cycle->apply(b, x); }, isFactored ? localRows(*last) : 0};
}

PlannedCycle planForWholeNodes(const MueLuInput<double>& input, const MultigridRequest& request) {
  const PencilTraits& traits = request.traits;
  if (const auto corners = coarsenToCorners(input.matrix, traits.unknownsPerNode))
    return planOn(fromCorners(*corners, input, request), smootherOverCorners());
  return planOn(aggregatedWithLearning(input, request, traits.entries), chooseSmoother(traits, request.nev));
}

}  // namespace

PlannedCycle planCycle(MueLuInput<double> input, MultigridRequest request) {
  request.matricesOnly = true;
  PencilTraits& traits = request.traits;
  const bool mayBeElements =
      !traits.isComplex && !traits.hasHubs && !traits.isExpander() && traits.rows > coarsestRows;
  if (!mayBeElements || input.parameters.numParams() > 0 || request.cautious)
    return planOn(aggregated(input, request), chooseSmoother(traits, request.nev));

  const std::optional<WholeNodes> whole = makeNodesWhole(*input.matrix, traits.unknownsPerNode);
  const bool hasGivenVectors = input.nearNullSpace && !request.vectorsAreGuessed;
  // MueLu needs as many vectors as a node has unknowns.
  if (!whole || (hasGivenVectors && request.nearNullVectors < whole->unknownsPerNode))
    return planForWholeNodes(input, request);

  input.matrix = whole->matrix;
  input.nearNullSpace = hasGivenVectors ? whole->padding.padded(*input.nearNullSpace) : Teuchos::null;
  traits.unknownsPerNode = whole->unknownsPerNode;
  PlannedCycle planned = planForWholeNodes(input, request);
  if (planned.solve) planned.solve = whole->padding.around(planned.solve);
  return planned;
}

}  // namespace epic::detail::EPIC_NODE
