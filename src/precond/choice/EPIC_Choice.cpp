#include "EPIC_Choice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "EPIC_ConvergenceMeter.hpp"
#include "direct/EPIC_Memory.hpp"

namespace epic::detail {
namespace {

using Action = Decision::Action;
constexpr double never = std::numeric_limits<double>::infinity();

/// The steps that one pair takes.
namespace steps {
constexpr double exact = 8;
constexpr double exactPerPair = 0.25;
/// With a cycle on a Laplacian or on quadratic elements, on another solid, and on
/// anything else.
constexpr double healthy = 15;
constexpr double solid = 30;
constexpr double unaided = 60;
constexpr double polynomial = 9;
/// Inside the spectrum: in blocks, by Lanczos on the inverse, and for the probe.
constexpr double interior = 12;
constexpr double lanczos = 4;
constexpr double interiorProbe = 40;
/// Above these, a factor or any other T is worth improving.
constexpr double slowForExact = 12;
constexpr double slow = 30;
/// Single precision has too few digits for a factor that is this slow.
constexpr double inexact = 20;
}  // namespace steps

/// The steps of conjugate gradients for four digits: with fewer, the cycle is not what holds up the solve.
constexpr double weakCycle = 50;
/// An inner solve gains one digit, in so many steps at least and at most.
constexpr double innerShare = 0.25;
constexpr int fewestInnerSteps = 5;
constexpr int mostInnerSteps = 400;

/// The estimates are rough, so a change must promise this factor; a shift, which rests on Ritz values, more.
constexpr double clearGain = 1.3;
constexpr double clearShiftGain = 1.8;
/// No change may cost more than this multiple of the work done so far, which bounds the price of a wrong one.
constexpr double mostCostOverSpent = 8;
/// Conjugate gradients are tried once the cycle has cost this many set-ups, with twice as many still to come.
constexpr double setUpsBeforeTuning = 2;
/// A guess at the factor's entries may be too high by this factor. That is hoped for while the ordering,
/// which tells, costs less than the given share of what is at stake.
constexpr double guessError = 2.5;
constexpr double cheapOrdering = 0.1;
/// Below this cost nothing is worth saving: a factor is exact, and a count is made.
constexpr double unnoticed = 2e7;
/// A count is also made if it adds no more than this share to the work.
constexpr double cheapCount = 0.1;
/// A T is made anew for each pencil of a sequence if that adds no more than this share to the work.
constexpr double cheapRenewal = 0.25;
/// The rows of a stiffness add up to nearly nothing, and those of a mass to more than this share of their
/// size.
constexpr double massLikeRowSums = 0.5;
/// With so many entries in a row, a product costs more than the algebra that a polynomial would save.
constexpr double denseRow = 200;
/// A Laplacian's couplings add up to about its diagonal; those of solids and plates to over twice as much.
constexpr double laplacianCoupling = 1.8;
/// A solid's rows have more entries than this if its elements are quadratic, and 45 on linear tetrahedra.
constexpr double quadraticRow = 60;
/// A polynomial costs this share of the algebra around it, within these degrees.
constexpr double polynomialShare = 0.75;
constexpr int lowestDegree = 7;
constexpr int highestDegree = 20;
/// A factor or a cycle costs this many times as much where its shift is found by trial: it is built several
/// times, and ends up far below the values. A polynomial follows the Ritz values for nothing.
constexpr double shiftSearch = 3;
/// The columns that a solve keeps in registers while it waits for the factor to be read.
constexpr int solveLanes = 8;
/// Groups of ranks wait for the one with the fullest slice, which takes so many times the mean.
constexpr double unevenSlices = 1.15;
/// In typical eigenvalues.
constexpr double widestSpectrum = 16;

/// The solve as the cost model sees it.
struct Workload {
  double columns = 0;
  int basisSize = 0;
  int width = 1;
};

// The search for a missed eigenvalue costs about as much as one more pair.
Workload wholeSolve(int nev, double stepsPerPair) {
  constexpr int leastBasis = 10;
  constexpr int usualWidth = 8;
  constexpr int window = 60;
  const int basis = std::min(leastBasis + 2 * nev, window + nev / pairsBehindPerColumn);
  return {(nev + 1) * stepsPerPair, basis, std::min(nev, usualWidth)};
}

Workload restOfSolve(const IterationProgress& progress, double stepsPerPair) {
  return {ConvergenceMeter::columnsLeft(progress, stepsPerPair), progress.basisSize, progress.stepWidth};
}

class Chooser {
 public:
  explicit Chooser(const Situation& situation)
      : known_(situation), traits_(situation.traits), cost_(situation.traits) {}

  Decision first() const {
    if (!traits_.usable) return without(Why::Unusable);
    if (isSurelyInterior()) return interior();
    if (traits_.multiplierRows > 0) return factorOr(without(Why::InteriorHasNoFactor), Why::Multipliers);
    if (!isAutomatic()) return named();
    if (traits_.diagonal && !known_.wantsMultigrid)
      return adopt(planFor(Kind::Diagonal), Why::PencilIsDiagonal);
    if (!known_.mayCycle) return factorOr(without(Why::NothingWorks), Why::CycleFailed);
    if (known_.wantsMultigrid) return adopt(planFor(Kind::Multigrid), Why::MueLuWasGiven);

    const auto total = [&](const Plan& plan) {
      return cost_.setUp(plan, {}) + costOf(plan, {}, allSolves(expectedSteps(plan)));
    };
    Decision other = suitsCycle() ? adopt(planFor(Kind::Multigrid), Why::CycleIsCheaper)
                                  : adopt(planFor(Kind::Diagonal), Why::Jacobi);
    double limit = total(other.plan);
    if (suitsPolynomial()) {
      const double relative = total(polynomial()) / (mustSeekShift() ? shiftSearch : 1);
      if (relative < limit || !suitsCycle()) {
        other = adopt(polynomial(), Why::NarrowSpectrum);
        limit = relative;
      }
    }
    if (known_.prefersFactor) limit = never;
    return factorWithin(std::max(limit, unnoticed), allSolves(stepsWithFactor()), Why::FactorIsCheaper)
        .value_or(other);
  }

  Decision interior() const {
    const bool mayFactor = isAutomatic() || named().plan.isFactored();
    Decision decision = without(Why::InteriorHasNoFactor);
    if (mayFactor) decision = factorOr(decision, Why::Interior, true);
    return decision;
  }

  Decision next(const Plan& present, const ConvergenceState& convergence) const {
    if (present.kind == Kind::None || present.kind == Kind::MueLu) return {};
    if (!present.interior && known_.target.which == "SM" && convergence.spectrum.reachesBelow(centre())) {
      return interior();
    }
    if (known_.isStale) return Decision{isOutdated(present, convergence) ? Action::Renew : Action::Stay};
    if (convergence.progress.failed) return recover(present, convergence.spectrum);
    if (!convergence.stepsPerPair || convergence.progress.settled >= convergence.progress.wanted) return {};
    return improve(present, convergence);
  }

  // An old T is still definite, which is all that the least values need of it.
  Decision nextSolve(const Plan& present, const SequenceCosts& costs) const {
    const double ofSolve = costs.last * nev();
    const bool needsPresentValues =
        known_.target.which == "SM" || present.interior || present.kind <= Kind::Polynomial;
    const bool isCheap = cost_.setUp(present, factorSize()) <
                         std::max({unnoticed, cheapRenewal * ofSolve, costs.excess * nev()});
    if (present.kind == Kind::None || (known_.isStale && (needsPresentValues || isCheap)))
      return {Action::Renew};
    std::optional<Decision> factor;
    if (isAutomatic() && !present.isFactored() && !known_.wantsMultigrid && !traits_.diagonal) {
      factor = factorWithin(known_.solves * ofSolve / clearGain, allSolves(stepsWithFactor()),
                            Why::FactorIsCheaper);
    }
    return factor.value_or(adopt(present, known_.isStale ? Why::KeptForNewValues : Why::Kept));
  }

  // Aggregates and incomplete factors end at a rank's boundary, so on scattered rows they are of little use.
  bool partitionIsWorthwhile(const Plan& plan) const {
    if (traits_.ranks == 1 || !traits_.canPartition || !traits_.isMeshLike() || plan.kind <= Kind::Diagonal)
      return false;
    if (traits_.scattered && !plan.isFactored() && plan.kind != Kind::Polynomial) return true;
    const Workload work = allSolves(plan.isFactored() ? stepsWithFactor() : expectedSteps(plan));
    return work.columns * cost_.lostToLayout(plan, work.basisSize) >
           unnoticed + cost_.partitioning() + (plan.isFactored() ? cost_.ordering() : 0);
  }

  // More ranks shorten only the subtrees of a factor, so a group is less than that many times slower.
  int groups(int slices) const {
    if (!known_.factorSize || !isAutomatic() || known_.directKind != Kind::Cholesky) return 1;
    const Plan plan = Plan::indefiniteFactor();
    const Workload work = wholeSolve(usualSlice, steps::lanczos);
    std::pair best{never, 1};
    for (int groups = 1; groups <= std::min(slices, traits_.ranks); ++groups) {
      if (traits_.ranks % groups != 0) continue;
      PencilTraits ofGroup = traits_;
      ofGroup.ranks /= groups;
      const CostModel cost(ofGroup);
      FactorSize size = *known_.factorSize;
      size.largestShare = std::min(1.0, size.largestShare + (groups - 1.0) / traits_.ranks);
      const double basis =
          2.0 * work.basisSize * traits_.rows * traits_.scalarBytes / ofGroup.ranks / bytesPerMiB;
      if (groups > 1 && cost.memory(plan, size) + basis > known_.memoryBudget) break;
      const double slice =
          cost.setUp(plan, size) + work.columns * (cost.apply(plan, size, 1) + cost.algebra(work.basisSize));
      const int rounds = (slices + groups - 1) / groups;
      best = std::min(
          best, {groups == 1 ? slices * slice : unevenSlices * rounds * slice + cost.ordering(), groups});
    }
    return best.second;
  }

  int freeWidth(const Plan& present) const {
    const int basisSize = wholeSolve(nev(), 0).basisSize;
    const bool waitsForFactor =
        present.isFactored() && cost_.apply(present, factorSize(), 1) > cost_.algebra(basisSize);
    return waitsForFactor || cost_.waitsForLaunches(basisSize) ? solveLanes : 1;
  }

  bool guardIsWorthWaiving(const Plan& present) const {
    if (!known_.isFunctionOfPencil(present)) return false;
    // One column at a time, and with no spare vectors, it takes the steps of two pairs.
    const double stepsOfGuard = 2 * (present.isFactored() ? steps::exact : expectedSteps(present));
    return costOf(present, factorSize(), {stepsOfGuard, wholeSolve(nev(), 0).basisSize, 1}) > unnoticed;
  }

  // Inside the spectrum, Lanczos on the inverse takes a third of the columns, but one at a time.
  bool lanczosIsCheaper(const Plan& present) const {
    if (!present.interior || present.kind != Kind::Cholesky || !known_.isFunctionOfPencil(present))
      return false;
    Workload blocks = wholeSolve(nev(), steps::interior);
    blocks.width = std::min(blocks.width, solveLanes / 2);
    const Workload single{steps::lanczos * nev() + steps::interiorProbe, blocks.basisSize, 1};
    const double ofBlocks = costOf(present, factorSize(), blocks);
    return ofBlocks > std::max(unnoticed, costOf(present, factorSize(), single));
  }

  bool countIsCheap(const Plan& present) const {
    if (!present.isFactored() || !known_.factorSize) return false;
    // Inside the spectrum the probe cannot be waived, and it takes the steps of several pairs.
    const Workload probe{steps::interiorProbe, wholeSolve(nev(), 0).basisSize, 1};
    const double ofProbe = present.interior ? costOf(present, factorSize(), probe) : 0;
    const double counts = present.interior ? 2 : 1;
    return counts * cost_.setUp(Plan::indefiniteFactor(), *known_.factorSize) <
           std::max({unnoticed, cheapCount * known_.spent, ofProbe});
  }

 private:
  int nev() const { return known_.target.nev; }
  double centre() const { return known_.target.centre.value_or(0); }
  bool isAutomatic() const { return known_.type == PreconditionerType::Automatic; }
  FactorSize factorSize() const { return known_.factorSize.value_or(cost_.guessFactor()); }

  Workload allSolves(double stepsPerPair) const { return wholeSolve(nev(), known_.solves * stepsPerPair); }

  // A positive target is taken to be inside, unless Gershgorin rules that out.
  bool isSurelyInterior() const {
    if (known_.target.which != "SM" || known_.type == PreconditionerType::MueLu) return false;
    return centre() > 0 ? centre() > dominantShift(traits_) : centre() == 0 && isSurelyIndefinite(traits_);
  }

  Decision adopt(const Plan& plan, Why why, double stepsSeen = 0) const {
    return {Action::Adopt, plan, why, stepsSeen, smallShift(traits_, plan.single && plan.isFactored())};
  }
  Decision without(Why why) const { return adopt({}, why); }

  Plan planFor(Kind kind) const {
    Plan plan{kind};
    if (kind == Kind::Multigrid) plan.single = known_.mayUseBlockCycle && known_.mayUseSingle;
    if (kind == Kind::Cholesky) plan.single = suitsSingleFactor();
    const bool isPlain = known_.type == PreconditionerType::MueLu;
    plan.shift =
        known_.givenShift.value_or(isPlain ? 0 : firstShift(traits_, plan.single && plan.isFactored()));
    if (known_.type == PreconditionerType::Belos) plan.innerSteps = fewestInnerSteps;
    return plan;
  }

  // Coarse levels hold smooth vectors. Those of the largest values are rough, and a mass is close to its
  // diagonal.
  bool suitsCycle() const {
    return !known_.target.isNegated &&
           !(known_.target.invertsMass && traits_.constantDefect > massLikeRowSums);
  }

  bool isOutdated(const Plan& present, const ConvergenceState& convergence) const {
    if (convergence.progress.failed) return true;
    if (!convergence.stepsPerPair || convergence.progress.settled >= convergence.progress.wanted)
      return false;
    const auto rest = [&](double steps) {
      return costOf(present, factorSize(), restOfSolve(convergence.progress, steps));
    };
    const double fresh =
        known_.freshSteps.value_or(present.isFactored() ? stepsWithFactor() : expectedSteps(present));
    return cost_.setUp(present, factorSize()) + clearGain * rest(fresh) < rest(*convergence.stepsPerPair);
  }

  // It knows no diagonal scaling, so a few large rows would take all its degree.
  bool suitsPolynomial() const {
    const double width = traits_.highestBound - traits_.lowerBound;
    return traits_.takesPolynomial && known_.mayUseBlockCycle && known_.mayUseSingle && !known_.givenShift &&
           (traits_.isExpander() || isLikeLaplacian() || !suitsCycle()) &&
           width <= widestSpectrum * std::max(traits_.scale, -traits_.lowerBound);
  }

  // Gershgorin's bound leaves room for values far below zero.
  bool mustSeekShift() const { return traits_.lowerBound < -smallShift(traits_, true); }

  Plan polynomial() const {
    Plan plan{Kind::Polynomial};
    plan.degree = 1;
    const double even = cost_.algebra(wholeSolve(nev(), 0).basisSize) / cost_.apply(plan, {}, 1);
    plan.degree = static_cast<int>(std::clamp<double>(polynomialShare * even, lowestDegree, highestDegree));
    return plan;
  }

  bool isLikeLaplacian() const {
    return traits_.unknownsPerNode == 1 && traits_.meanCoupling < laplacianCoupling && traits_.isMeshLike();
  }

  // The block cycle's plan then finds the corner nodes, or learns the rigid-body modes.
  bool isPlannedAsSolid() const {
    return known_.mayUseBlockCycle && !traits_.isComplex && traits_.isMeshLike() && !traits_.isSurfaceLike();
  }

  // Plates and shells bend, which squares the condition number.
  bool suitsSingleFactor() const {
    const bool bends = traits_.isSurfaceLike() && traits_.unknownsPerNode > 2;
    return isAutomatic() && known_.mayUseSingle && !bends && traits_.multiplierRows == 0 &&
           cost_.setUp({Kind::Cholesky}, factorSize()) > unnoticed;
  }

  Decision named() const {
    switch (known_.type) {
      case PreconditionerType::MueLu:
        return adopt(planFor(Kind::MueLu), Why::Named);
      case PreconditionerType::Ifpack2:
        return adopt(planFor(Kind::Ifpack2), Why::Named);
      case PreconditionerType::Cholesky:
        return adopt(planFor(Kind::Cholesky), Why::Named);
      case PreconditionerType::Amesos2:
        return adopt(planFor(Kind::Amesos2), Why::Named);
      default:
        return adopt(planFor(Kind::Multigrid), Why::Named);
    }
  }

  // The more pairs, the closer together the last ones lie, as seen from the shift.
  double stepsWithFactor() const {
    return std::clamp(nev() * steps::exactPerPair, steps::exact, steps::slowForExact);
  }

  double expectedSteps(const Plan& plan) const {
    if (known_.target.hasLargeNullSpace) return steps::unaided * steps::unaided;
    if (plan.kind == Kind::Polynomial) {
      // On a mesh, the last wanted vector has so many rows to a half wave, which is the degree that it needs.
      const double perPair = traits_.rows / nev();
      const double needed = traits_.isSurfaceLike() ? std::sqrt(perPair) : std::cbrt(perPair);
      return steps::polynomial * (traits_.isExpander() ? 1 : std::max(1.0, needed / plan.degree));
    }
    if (plan.kind == Kind::Diagonal) return steps::unaided;
    if (isPlannedAsSolid() && traits_.entries > quadraticRow * traits_.rows) return steps::healthy;
    if (known_.hasNearNullSpace || (isPlannedAsSolid() && traits_.unknownsPerNode > 1)) return steps::solid;
    return isLikeLaplacian() ? steps::healthy : steps::unaided;
  }

  double costOf(const Plan& plan, const FactorSize& size, const Workload& work) const {
    return work.columns * (cost_.apply(plan, size, work.width) + cost_.algebra(work.basisSize));
  }

  /// A factorisation, or the ordering that will tell, if that fits and does the work for less than the limit.
  std::optional<Decision> factorWithin(double limit, const Workload& work, Why why,
                                       bool inside = false) const {
    if (!known_.mayFactor) return std::nullopt;
    Plan plan = planFor(known_.type == PreconditionerType::Amesos2 ? Kind::Amesos2 : known_.directKind);
    if (inside) plan = {plan.kind, known_.givenShift.value_or(interiorShift(traits_, centre())), false, true};
    const auto suits = [&](const FactorSize& size, double further) {
      return cost_.memory(plan, size) <= known_.memoryBudget &&
             further + cost_.setUp(plan, size) + costOf(plan, size, work) <= limit;
    };
    if (known_.factorSize)
      return suits(*known_.factorSize, 0) ? std::optional(adopt(plan, why)) : std::nullopt;
    const FactorSize guess = cost_.guessFactor();
    const double hope =
        cost_.ordering() < cheapOrdering * limit && !traits_.isExpander() ? 1 / guessError : 1;
    const FactorSize hoped{hope * guess.entries, hope * hope * guess.multiplyAdds, hope * guess.longestColumn,
                           guess.largestShare, guess.parts};
    // An expander's guess is as often too low, and its ordering is dear, so the promise must be clear.
    if (traits_.isExpander()) limit /= clearGain;
    return suits(hoped, cost_.ordering()) ? std::optional(Decision{Action::Analyse}) : std::nullopt;
  }

  Decision factorOr(const Decision& otherwise, Why why, bool inside = false) const {
    return factorWithin(never, {}, why, inside).value_or(otherwise);
  }

  static Decision shifted(Decision decision, double shift, double backOff) {
    decision.plan.shift = shift;
    decision.backOff = std::max(decision.backOff, backOff);
    return decision;
  }

  Decision inDouble(Plan plan, double stepsSeen = 0) const {
    plan.single = false;
    if (plan.isFactored() && plan.shift == firstShift(traits_, true) && !known_.givenShift) {
      plan.shift = firstShift(traits_, false);
    }
    return adopt(plan, Why::TooInexact, stepsSeen);
  }

  Decision recover(const Plan& present, const LowSpectrum& spectrum) const {
    if (present.single) return inDouble(present);
    if (present.interior) return {};
    if (known_.mayShift() && spectrum.isCrowdedBy(present.shift)) {
      return shifted(adopt(present, Why::NoNewDirection), spectrum.bestShift(), spectrum.margin());
    }
    if (!isAutomatic() || traits_.multiplierRows > 0) return {};
    if (present.kind == Kind::Diagonal) return without(Why::NoNewDirection);
    if (present.isFactored()) return {};
    const Decision decision =
        factorWithin(mostCostOverSpent * mostCostOverSpent * known_.spent, {}, Why::NoNewDirection)
            .value_or(adopt(planFor(Kind::Diagonal), Why::NoNewDirection));
    return present.kind == Kind::Polynomial ? decision : shifted(decision, present.shift, 0);
  }

  Decision improve(const Plan& present, const ConvergenceState& convergence) const {
    const double seen = *convergence.stepsPerPair;
    if (seen < (present.isFactored() ? steps::slowForExact : steps::slow)) return {};
    const double staying = costOf(present, factorSize(), restOfSolve(convergence.progress, seen));
    const double rebuilding = cost_.setUp(present, factorSize());
    const bool mayClimb = isAutomatic() && !present.isFactored() && !traits_.diagonal;
    if (mayClimb) {
      if (const auto decision = factorInstead(present, convergence, staying)) return *decision;
    }
    if (present.kind == Kind::Polynomial) {
      const Plan cycle = planFor(Kind::Multigrid);
      const double switching =
          cost_.setUp(cycle, {}) + costOf(cycle, {}, restOfSolve(convergence.progress, expectedSteps(cycle)));
      return known_.mayCycle && suitsCycle() && clearGain * switching < staying
                 ? adopt(cycle, Why::SlowSoCycle, seen)
                 : Decision{};
    }
    if (const auto decision = betterShift(present, convergence.spectrum, staying, rebuilding))
      return *decision;
    if (const auto decision = shiftBeyondSettled(present, convergence.progress, staying)) return *decision;

    if (present.isFactored() && present.single && seen > steps::inexact) {
      Plan exact = present;
      exact.single = false;
      const double switching =
          cost_.setUp(exact, factorSize()) +
          costOf(exact, factorSize(), restOfSolve(convergence.progress, steps::slowForExact));
      const bool fits = cost_.memory(exact, factorSize()) <= known_.memoryBudget;
      if (fits && clearGain * switching < staying) return inDouble(present, seen);
    }
    const bool isWorthTuning = seen > 2 * steps::slow && known_.spent > setUpsBeforeTuning * rebuilding &&
                               staying > 2 * setUpsBeforeTuning * rebuilding;
    const bool isCycleOnMesh = present.kind == Kind::Multigrid && traits_.isMeshLike();
    return mayClimb && isCycleOnMesh && isWorthTuning ? incompleteFactorInstead(present) : Decision{};
  }

  std::optional<Decision> factorInstead(const Plan& present, const ConvergenceState& convergence,
                                        double staying) const {
    const double limit = std::min(staying / clearGain, mostCostOverSpent * known_.spent);
    auto decision =
        factorWithin(limit, restOfSolve(convergence.progress, steps::slowForExact), Why::SlowSoFactor);
    if (!decision || decision->action != Action::Adopt) return decision;
    decision->steps = *convergence.stepsPerPair;
    const LowSpectrum& spectrum = convergence.spectrum;
    const double shift = present.kind == Kind::Polynomial ? decision->plan.shift
                                                          : std::min(present.shift, decision->plan.shift);
    const bool reshifts =
        known_.mayShift() && (spectrum.isTooHigh(shift) || spectrum.slowdown(shift) > clearGain);
    return reshifts ? shifted(*decision, spectrum.bestShift(), spectrum.margin())
                    : shifted(*decision, shift, 0);
  }

  // An interior shift moves only if the target lies above all values; the spectrum is then seen from above.
  std::optional<Decision> betterShift(const Plan& present, const LowSpectrum& spectrum, double staying,
                                      double rebuilding) const {
    if (!known_.mayShift() || (present.interior && !spectrum.isMirrored())) return std::nullopt;
    if (spectrum.isTooHigh(present.shift) && !present.interior) {
      const double margin = std::max(spectrum.margin(), (present.shift - spectrum.lowest()) / 2);
      return shifted(adopt(present, Why::ShiftTooHigh), spectrum.lowest() - margin, margin);
    }
    const double slowdown = spectrum.slowdown(present.shift);
    if (slowdown <= clearShiftGain || rebuilding + staying / slowdown >= staying) return std::nullopt;
    // Single precision tells no shift so near from the value itself.
    const bool needsDouble = present.isFactored() && present.single &&
                             spectrum.margin() < smallShift(traits_, true) &&
                             cost_.memory({present.kind}, factorSize()) <= known_.memoryBudget;
    return shifted(needsDouble ? inDouble(present) : adopt(present, Why::DistantCluster),
                   spectrum.bestShift(), spectrum.margin());
  }

  // T is still definite on the rest of the space if only converged pairs lie below its shift.
  std::optional<Decision> shiftBeyondSettled(const Plan& present, IterationProgress progress,
                                             double staying) const {
    const bool servesLeast = !present.interior || known_.isBeyondSettled;
    const int settled = std::exchange(progress.settled, 0);
    if (!isAutomatic() || !known_.mayShift() || !known_.mayMoveShift || !servesLeast || settled == 0 ||
        present.kind != Kind::Cholesky || !known_.isFunctionOfPencil(present))
      return std::nullopt;
    progress.ritzValues.erase(progress.ritzValues.begin(), progress.ritzValues.begin() + settled);
    progress.wanted -= settled;
    const LowSpectrum rest(progress, never, traits_);
    const Plan plan = Plan::indefiniteFactor(rest.bestShift());
    const double slowdown = rest.slowdown(present.shift);
    if (slowdown <= clearShiftGain * clearGain || cost_.memory(plan, factorSize()) > known_.memoryBudget ||
        cost_.setUp(plan, factorSize()) + staying / slowdown >= staying)
      return std::nullopt;
    return Decision{Action::Adopt, plan, Why::BeyondSettled, 0, rest.margin(), settled};
  }

  // Conjugate gradients tell a weak T from close eigenvalues, which no stronger T would part.
  Decision incompleteFactorInstead(const Plan& cycle) const {
    if (!known_.cycleSteps) return {Action::MeasureCycle};
    if (*known_.cycleSteps < weakCycle) return {};
    if (!known_.incompleteSteps) return {Action::MeasureIncomplete};
    Plan plan{Kind::Ifpack2, cycle.shift};
    const auto perStep = [&](const Plan& inner) { return cost_.apply(inner, {}, 1) + cost_.innerStep(); };
    if (*known_.incompleteSteps * perStep(plan) >= *known_.cycleSteps * perStep(cycle)) return {};
    plan.innerSteps = static_cast<int>(
        std::clamp<double>(innerShare * *known_.incompleteSteps, fewestInnerSteps, mostInnerSteps));
    return adopt(plan, Why::WeakSoIterate, *known_.cycleSteps);
  }

  const Situation& known_;
  const PencilTraits& traits_;
  CostModel cost_;
};

}  // namespace

Decision chooseFirst(const Situation& situation) {
  return Chooser(situation).first();
}

Decision chooseNext(const Situation& situation, const Plan& present, const ConvergenceState& convergence) {
  return Chooser(situation).next(present, convergence);
}

std::optional<PreconditionerTarget> chooseTargetForLargest(const PencilTraits& traits,
                                                           PreconditionerTarget target,
                                                           PreconditionerType type) {
  const bool hasMass = traits.massEntries > 0;
  const bool isDense = traits.entries > denseRow * traits.rows && type == PreconditionerType::Automatic;
  if (!traits.usable || !traits.massIsKnown || traits.masslessRows > traits.voidRows || (isDense && !hasMass))
    return std::nullopt;
  const double rounding = std::cbrt(traits.epsilon * traits.epsilon) * traits.scale;
  target.isNegated = target.which == "LR" || traits.lowerBound >= -rounding;
  target.invertsMass = !target.isNegated && traits.highestBound > rounding;
  target.which = "SR";
  if (target.invertsMass && !hasMass) return std::nullopt;
  return target;
}

Decision chooseForNextSolve(const Situation& situation, const Plan& present, const SequenceCosts& costs) {
  return Chooser(situation).nextSolve(present, costs);
}

Decision chooseInterior(const Situation& situation) {
  return Chooser(situation).interior();
}

bool isPartitionWorthwhile(const Situation& situation, const Plan& plan) {
  return Chooser(situation).partitionIsWorthwhile(plan);
}

int chooseGroups(const Situation& situation, int slices) {
  return Chooser(situation).groups(slices);
}

int chooseWidth(const Situation& situation, const Plan& present) {
  return Chooser(situation).freeWidth(present);
}

bool isGuardWorthWaiving(const Situation& situation, const Plan& present) {
  return Chooser(situation).guardIsWorthWaiving(present);
}

bool isLanczosCheaper(const Situation& situation, const Plan& present) {
  return Chooser(situation).lanczosIsCheaper(present);
}

bool isCountCheap(const Situation& situation, const Plan& present) {
  return Chooser(situation).countIsCheap(present);
}

}  // namespace epic::detail
