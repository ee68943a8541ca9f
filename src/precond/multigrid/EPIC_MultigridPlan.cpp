#include "EPIC_MultigridPlan.hpp"

#include <algorithm>
#include <initializer_list>
#include <string>

namespace epic::detail {
namespace {

bool startsWithAny(const std::string& key, std::initializer_list<const char*> prefixes) {
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](const char* prefix) { return key.rfind(prefix, 0) == 0; });
}

bool hasKeyStartingWith(const Teuchos::ParameterList& list, std::initializer_list<const char*> prefixes) {
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    if (startsWithAny(list.name(entry), prefixes)) return true;
  }
  return false;
}

bool needsDropping(const PencilTraits& traits) {
  return traits.unknownsPerNode == 1 && traits.weakShare > 0.02;
}

bool isIsotropicLaplacian(const PencilTraits& traits) {
  return traits.isMeshLike() && traits.unknownsPerNode == 1 && !needsDropping(traits) &&
         traits.jacobiBound < 2.01 && traits.constantDefect < 0.05;
}

/// For one or two pairs, smoothing the first prolongator takes longer than the cycles that it saves.
bool skipsFirstSmoothing(const PencilTraits& traits, int nev) {
  return nev <= 2 && isIsotropicLaplacian(traits) && !traits.isSurfaceLike();
}

bool rebalances(const MultigridRequest& request) {
  // For the block cycle on a few ranks, the coarse levels cost too little to be worth moving.
  constexpr int fewRanks = 4;
  return request.canRebalance && !request.cautious && request.traits.rows > coarsestRows &&
         request.traits.ranks > (request.matricesOnly ? fewRanks : 1);
}

/// An aggregate never spans two ranks, so coarsening ends at one or two on each unless the levels move.
int rowsAtEndOfCoarsening(const MultigridRequest& request) {
  if (rebalances(request)) return coarsestRows;
  if (request.traits.usesDevice && request.traits.ranks == 1) return mostRowsToInvert;
  return std::max(coarsestRows, 2 * request.traits.ranks * request.nearNullVectors);
}

void planCoarsening(const MultigridRequest& request, Teuchos::ParameterList& list) {
  const PencilTraits& traits = request.traits;
  list.set("number of equations", traits.unknownsPerNode);
  list.set("coarse: max size", rowsAtEndOfCoarsening(request));
  // MueLu applies an implicit restriction without conjugating it.
  list.set("transpose: use implicit", request.matricesOnly || !traits.isComplex);
  // The threaded aggregation gives another hierarchy on each run, which only a GPU's gain is worth.
  list.set("use kokkos refactor", traits.usesDevice && !request.cautious);
  // An aggregate with fewer unknowns than near-null vectors leaves empty columns in P.
  if (request.nearNullVectors > traits.unknownsPerNode) list.set("rap: fix zero diagonals", true);

  // Off a mesh, smoothing P would fill the coarse matrices.
  if (!traits.isMeshLike() || request.cautious) {
    list.set("multigrid algorithm", "unsmoothed").set("rap: triple product", false);
  } else if (needsDropping(traits)) {
    list.set("aggregation: drop tol", weakCouplingRatio * traits.strongCoupling);
  } else if (request.matricesOnly && skipsFirstSmoothing(traits, request.nev)) {
    list.sublist("level 1").set("multigrid algorithm", "unsmoothed").set("rap: triple product", false);
  } else if (request.matricesOnly && isIsotropicLaplacian(traits)) {
    // For a Laplacian the bound is sharp, and saves the power iteration on the largest matrix.
    list.sublist("level 1").set("sa: max eigenvalue", 2.0);
  }
}

/// For the "smoother" or the "coarse" level. Ifpack2's Chebyshev refuses complex scalars, and a symmetric
/// sweep costs as much as two of its degrees.
void planSmoother(const PencilTraits& traits, const std::string& role, int degree, double ratio,
                  Teuchos::ParameterList& list) {
  list.set(role + ": type", traits.isComplex ? "RELAXATION" : "CHEBYSHEV");
  Teuchos::ParameterList& own = list.sublist(role + ": params");
  if (traits.isComplex) {
    own.set("relaxation: type", "Symmetric Gauss-Seidel").set("relaxation: sweeps", (degree + 1) / 2);
    own.set("relaxation: use l1", true);
  } else {
    own.set("chebyshev: degree", degree).set("chebyshev: ratio eigenvalue", ratio);
    own.set("chebyshev: boost factor", 1.2);
  }
}

void planRebalancing(const MultigridRequest& request, Teuchos::ParameterList& list) {
  const PencilTraits& traits = request.traits;
  if (rebalances(request)) {
    list.remove("level 1", false);  // A level's own sublist would not inherit the partitioner's parameters.
    list.set("repartition: enable", true).set("repartition: partitioner", "zoltan2");
    list.set("repartition: start level", 1).set("repartition: max imbalance", 2.0);
    list.set("repartition: min rows per proc", coarsestRows).set("repartition: rebalance P and R", true);
    list.set("repartition: use subcommunicators", !request.matricesOnly);
    list.sublist("repartition: params").set("algorithm", "block");
  } else if (!request.matricesOnly && traits.ranks > 1) {
    // MueLu's direct solver would span several ranks, where Debian's KLU2 13.2 solves wrongly.
    list.set("coarse: max size", 10 * traits.ranks * request.nearNullVectors);
    planSmoother(traits, "coarse", 20, 300, list);
  }
}

}  // namespace

CycleSmoother chooseSmoother(const PencilTraits& traits, int nev) {
  CycleSmoother smoother;
  // A node's own unknowns add eigenvalues to D⁻¹A that the coarse level does not reach.
  smoother.eigenvalueRatio = traits.unknownsPerNode == 1 ? 5 : 10;
  if (skipsFirstSmoothing(traits, nev)) {
    smoother.fineDegree = 3;
    smoother.eigenvalueRatio = 10;
    smoother.correctionWeight = 1.6;
  }
  return smoother;
}

// The rows are long and the coarse level is good, so a third product saves more columns than it costs.
CycleSmoother smootherOverCorners() {
  CycleSmoother smoother;
  smoother.fineDegree = smoother.coarseDegree = 3;
  smoother.eigenvalueRatio = 20;
  smoother.nestedLevels = 1;
  return smoother;
}

Teuchos::ParameterList planMultigrid(const MultigridRequest& request, const Teuchos::ParameterList& user) {
  // MueLu's other syntaxes do not mix with the keys below.
  if (hasKeyStartingWith(user, {"Hierarchy", "parameterlist: syntax", "MueLu preconditioner"})) return user;

  Teuchos::ParameterList list("MueLu");
  list.set("verbosity", "none");
  planCoarsening(request, list);
  if (hasKeyStartingWith(user, {"sa:", "aggregation:", "multigrid algorithm", "rap:"}))
    list.remove("level 1", false);
  if (user.isParameter("problem: symmetric")) list.remove("transpose: use implicit");
  if (!hasKeyStartingWith(user, {"repartition:"})) planRebalancing(request, list);
  if (user.isParameter("coarse: type")) list.remove("coarse: params", false);
  if (request.matricesOnly) {
    list.set("smoother: pre or post", "none").set("coarse: type", "none");
  } else if (!hasKeyStartingWith(user, {"smoother:"})) {
    const CycleSmoother smoother = chooseSmoother(request.traits, request.nev);
    planSmoother(request.traits, "smoother", smoother.fineDegree, smoother.eigenvalueRatio, list);
  }
  return list.setParameters(user);
}

std::string warningAboutRanks(const MultigridRequest& request) {
  if (request.canRebalance || rowsAtEndOfCoarsening(request) <= largestCoarsest) return {};
  return "On " + std::to_string(request.traits.ranks) +
         " ranks multigrid is weak without Zoltan2, which this Trilinos lacks: its last level is only "
         "smoothed.";
}

bool leavesCycleOpen(const Teuchos::ParameterList& user) {
  for (auto entry = user.begin(); entry != user.end(); ++entry) {
    const bool shapesHierarchy = startsWithAny(
        user.name(entry), {"aggregation:", "sa:", "tentative:", "filtered matrix:", "rap:", "emin:",
                           "coarse: max size", "max levels", "number of equations", "multigrid algorithm",
                           "verbosity", "user data", "use kokkos refactor"});
    if (!shapesHierarchy) return false;
  }
  return true;
}

}  // namespace epic::detail
