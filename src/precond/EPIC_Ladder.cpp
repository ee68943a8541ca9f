#include "EPIC_Ladder.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <sstream>
#include <utility>

#include "../support/EPIC_TrilinosVersion.hpp"

namespace epic::detail {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

// The steps that a pair takes with an exact T and with a healthy cycle, and those that count as slow.
constexpr double exactSteps = 8;
constexpr double healthySteps = 18;
constexpr double slowSteps = 30;

/// The estimates are rough, so a change must promise this factor.
constexpr double clearGain = 1.3;
/// No change may cost more than this multiple of the work done so far, which bounds the price of a wrong one.
constexpr double boldness = 8;
constexpr int mostChanges = 12;

const char* const interiorTarget =
    "A is indefinite, so the values of smallest magnitude are inside the spectrum";

std::string figure(double value) {
  std::ostringstream text;
  text.precision(value >= 10 && value < 1e6 ? 6 : 3);
  text << (value >= 10 && value < 1e6 ? std::round(value) : value);
  return text.str();
}

std::string toString(Rung rung) {
  const std::array names{"None", "Diagonal", "Multigrid", "MueLu", "Ifpack2", "Cholesky", "Amesos2"};
  return names.at(static_cast<std::size_t>(rung));
}

Rung rungOf(PreconditionerType type) {
  switch (type) {
    case PreconditionerType::MueLu:
      return Rung::MueLu;
    case PreconditionerType::Ifpack2:
      return Rung::Ifpack2;
    case PreconditionerType::Cholesky:
      return Rung::Cholesky;
    case PreconditionerType::Amesos2:
      return Rung::Amesos2;
    default:
      return Rung::Multigrid;
  }
}

}  // namespace

Ladder::Ladder(const PreconditionerSettings& settings, PreconditionerTarget target,
               const PencilTraits& traits, RungBuilder& builder)
    : type_(settings.type),
      givenShift_(settings.shift),
      memoryBudget_(settings.memoryBudget),
      wantsMultigrid_(settings.muelu.numParams() > 0),
      hasNearNullSpace_(hasValue(settings.nearNullSpace) || hasValue(settings.coordinates)),
      directRung_(settings.amesos2.numParams() > 0 ? Rung::Amesos2 : Rung::Cholesky),
      target_(std::move(target)),
      traits_(traits),
      cost_(traits),
      builder_(builder) {}

bool Ladder::start() {
  if (!traits_.usable) return goWithout("A or M is zero or has entries that are not finite");
  const bool wantsInterior = target_.which == "SM" && type_ != PreconditionerType::MueLu;
  if (wantsInterior && isSurelyIndefinite(traits_)) return goWithout(interiorTarget);

  const double shift = givenShift_.value_or(type_ == PreconditionerType::MueLu ? 0 : firstShift(traits_));
  if (type_ == PreconditionerType::Automatic) {
    if (!startAutomatically(shift)) return goWithout("none could be built");
  } else {
    if (!build(rungOf(type_), shift, smallShift(traits_)))
      return goWithout("the one named could not be built");
    note("it was named");
  }
  if (wantsInterior && !givenShift_ && shift_ < -100 * smallShift(traits_)) return goWithout(interiorTarget);
  if (givenShift_ && shift_ != shift) {
    warnings_.push_back("A - shift*M is not positive definite for the \"Shift\" " + figure(shift) + ", so " +
                        figure(shift_) + " is used.");
  }
  return true;
}

bool Ladder::startAutomatically(double shift) {
  const auto startWith = [&](Rung rung, const char* why) {
    const bool built = build(rung, shift, smallShift(traits_));
    if (built) note(why);
    return built;
  };
  if (traits_.diagonal && !wantsMultigrid_) return startWith(Rung::Diagonal, "the pencil is diagonal");

  // The search for a missed eigenvalue costs about as much as one more pair.
  const double pairs = target_.nev + 1;
  const int basisSize = 10 + 2 * target_.nev;
  const int width = std::min(target_.nev, 4);
  const double cycling =
      cost_.multigridSetup() + pairs * expectedCycles() * (cost_.cycle() + cost_.algebra(basisSize));
  if (!wantsMultigrid_ && costOfFactoring(pairs * exactSteps, basisSize, width, cycling) < never) {
    if (startWith(directRung_, "a factorisation costs less than multigrid would")) return true;
    mayFactor_ = false;
  }
  if (startWith(Rung::Multigrid, wantsMultigrid_ ? "MueLu's parameters were given"
                                                 : "it costs less than a factorisation would"))
    return true;
  return costOfFactoring(0, basisSize, width, never) < never &&
         startWith(directRung_, "multigrid could not be built");
}

double Ladder::expectedCycles() const {
  if (traits_.unknownsPerNode > 1) return (hasNearNullSpace_ ? 1.3 : 3) * healthySteps;
  const bool likeLaplacian = traits_.jacobiBound < 3 && traits_.isMeshLike();
  return (likeLaplacian ? 1 : 2.5) * healthySteps;
}

bool Ladder::adapt(const IterationProgress& progress) {
  if (progress.columns < columns_) {
    meter_ = {};
    changes_ = 0;
  }
  columns_ = progress.columns;
  if (rung_ == Rung::None || rung_ == Rung::MueLu || progress.ritzValues.empty() || changes_ >= mostChanges)
    return false;

  meter_.observe(progress);
  spent_ += progress.stepWidth * (costOfApplying(progress.stepWidth) + cost_.algebra(progress.basisSize));
  const LowSpectrum spectrum(progress, meter_.recentFall(), traits_);
  bool changed = false;
  if (target_.which == "SM" && spectrum.lowest() < -std::max(1e-3 * spectrum.spread(), smallShift(traits_))) {
    changed = !goWithout(interiorTarget);
  } else if (progress.failed) {
    changed = recover(spectrum);
  } else if (meter_.isReady() && progress.settled < progress.wanted) {
    changed = improve(progress, spectrum);
  }
  if (changed) {
    meter_ = {};
    ++changes_;
  }
  return changed;
}

bool Ladder::recover(const LowSpectrum& spectrum) {
  const char* const why = "T gave no new direction";
  if (mayShift() && spectrum.lowest() - shift_ < 0.1 * spectrum.margin()) {
    return moveTo(rung_, spectrum.bestShift(), spectrum.margin(), why);
  }
  if (type_ != PreconditionerType::Automatic) return false;
  if (rung_ == Rung::Diagonal) return !goWithout(why);
  if (!isFactored() && costOfFactoring(0, 0, 1, boldness * boldness * spent_) < never) {
    return moveTo(directRung_, shift_, smallShift(traits_), why);
  }
  mayFactor_ = false;
  return moveTo(Rung::Diagonal, shift_, smallShift(traits_), why);
}

bool Ladder::improve(const IterationProgress& progress, const LowSpectrum& spectrum) {
  const double steps = meter_.stepsPerPair();
  if (steps < (isFactored() ? 1.5 * exactSteps : slowSteps)) return false;
  const double staying = ConvergenceMeter::columnsLeft(progress, steps) *
                         (costOfApplying(progress.stepWidth) + cost_.algebra(progress.basisSize));
  const bool mayClimb = type_ == PreconditionerType::Automatic && !isFactored() && !traits_.diagonal;
  if (mayClimb && factorInstead(progress, spectrum, staying)) return true;

  if (mayShift() && spectrum.isTooHigh(shift_)) {
    const double margin = std::max(spectrum.margin(), 0.5 * (shift_ - spectrum.lowest()));
    return moveTo(rung_, spectrum.lowest() - margin, margin, "the shift was not below the least eigenvalue");
  }
  const double slowdown = mayShift() ? spectrum.slowdown(shift_) : 1;
  if (slowdown > 1.8 && costOfBuilding() + staying / slowdown < staying) {
    return moveTo(rung_, spectrum.bestShift(), spectrum.margin(),
                  "the wanted values are a cluster far from the shift");
  }
  const bool worthTuning =
      steps > 2 * slowSteps && spent_ > 2 * costOfBuilding() && staying > 4 * costOfBuilding();
  return mayClimb && rung_ == Rung::Multigrid && !tuned_ && worthTuning && strengthenCycle();
}

bool Ladder::factorInstead(const IterationProgress& progress, const LowSpectrum& spectrum,
                           double costOfStaying) {
  const double columns = ConvergenceMeter::columnsLeft(progress, 1.5 * exactSteps);
  const double limit = std::min(costOfStaying / clearGain, boldness * spent_);
  if (costOfFactoring(columns, progress.basisSize, progress.stepWidth, limit) == never) return false;

  const bool reshift = mayShift() && (spectrum.isTooHigh(shift_) || spectrum.slowdown(shift_) > clearGain);
  const std::string why = "a pair took about " + figure(meter_.stepsPerPair()) +
                          " steps, and the factor needs about " + figure(cost_.factorMemory(*factorSize_)) +
                          " MiB";
  return reshift ? moveTo(directRung_, spectrum.bestShift(), spectrum.margin(), why)
                 : moveTo(directRung_, shift_, smallShift(traits_), why);
}

// Conjugate gradients tell a weak T from close eigenvalues, which no stronger T would part.
bool Ladder::strengthenCycle() {
  tuned_ = true;
  double steps = builder_.measureInnerSteps(200);
  if (steps < 12) return false;
  const std::string why =
      "conjugate gradients with the cycle took about " + figure(steps) + " steps to gain four digits";
  if (steps < 50) {
    if (!builder_.doubleSmoothing()) return false;
    smoothing_ *= 2;
    note("the smoothing was doubled, as " + why);
    return true;
  }
  if (traits_.isMeshLike() && !tryIncompleteFactor(steps)) return true;
  tuned_ = true;
  innerSteps_ = static_cast<int>(std::clamp(steps / 4, 5.0, 400.0));
  builder_.setInnerSteps(innerSteps_);
  note(why);
  return true;
}

// Leaves the cheaper of the two in place, with its steps. False if neither could be built.
bool Ladder::tryIncompleteFactor(double& innerSteps) {
  const double cycling = innerSteps * (cost_.cycle() + cost_.innerStep());
  const double shift = shift_;
  if (builder_.build(Rung::Ifpack2, shift, false).status == BuildOutcome::Status::Built) {
    const double steps = builder_.measureInnerSteps(200);
    if (steps * (cost_.incompleteSolve() + cost_.innerStep()) < cycling) {
      rung_ = Rung::Ifpack2;
      innerSteps = steps;
      return true;
    }
  }
  return build(Rung::Multigrid, shift, smallShift(traits_)) || goWithout("none could be built");
}

bool Ladder::moveTo(Rung rung, double shift, double backOff, const std::string& why) {
  const Rung oldRung = rung_;
  const double oldShift = shift_;
  if (build(rung, shift, backOff)) {
    note(why);
    return true;
  }
  mayFactor_ = mayFactor_ && rung != directRung_;
  if (rung == oldRung) givenShift_ = oldShift;
  if (!build(oldRung, oldShift, smallShift(traits_))) goWithout("none could be built");
  return true;
}

bool Ladder::build(Rung rung, double shift, double backOff) {
  // The last shift that was low enough, or else one that must be.
  const bool isRaised = rung_ != Rung::None && shift_ < shift;
  const double safe = isRaised ? shift_ : dominantShift(traits_);
  // A hierarchy is dear, and notices only a shift that is much too high, so small steps would be wasted on
  // it.
  if (rung == Rung::Multigrid && rung_ == Rung::None) backOff = std::max(backOff, 0.05 * traits_.scale);
  BuildOutcome outcome;
  for (int attempt = 0; attempt < 10; ++attempt, backOff *= 16) {
    outcome = builder_.build(rung, shift, shift == 0 && !isFactored());
    if (outcome.status != BuildOutcome::Status::NotDefinite) break;

    shift = shift > safe ? std::max(shift - backOff, safe) : shift - backOff;
  }
  if (outcome.status != BuildOutcome::Status::Built) {
    warnings_.push_back("The preconditioner " + toString(rung) + " could not be built: " + outcome.cause);
    return false;
  }
  const bool keepsInnerSteps = rung == rung_ && rung == Rung::Ifpack2;
  rung_ = rung;
  shift_ = shift;
  smoothing_ = 1;
  tuned_ = false;
  if (!keepsInnerSteps) innerSteps_ = type_ == PreconditionerType::Belos ? 5 : 0;
  builder_.setInnerSteps(innerSteps_);
  spent_ += costOfBuilding();
  return true;
}

bool Ladder::goWithout(const std::string& why) {
  builder_.build(Rung::None, 0, false);
  rung_ = Rung::None;
  shift_ = 0;
  innerSteps_ = 0;
  note(why);
  warnings_.push_back("Going without a preconditioner: " + why + ".");
  return false;
}

double Ladder::costOfFactoring(double columns, int basisSize, int width, double limit) {
  // KLU2 keeps L and U with an index for each entry, and uses no dense kernels.
  const bool isLu = directRung_ == Rung::Amesos2;
  const auto costOf = [&](const FactorSize& size) {
    if ((isLu ? 2.5 : 1) * cost_.factorMemory(size) > memoryBudget_) return never;
    const double cost = cost_.factor(size) + (isLu ? 3.5 * size.multiplyAdds : 0) +
                        columns * (cost_.solve(size, std::max(width, 1)) + cost_.algebra(basisSize));
    return cost <= limit ? cost : never;
  };
  if (!mayFactor_) return never;
  if (!factorSize_) {
    // The guess may be well off, so it is taken at its most hopeful when the cycle is slow and the ordering
    // cheap beside the stake.
    const FactorSize guess = cost_.guessFactor();
    const double hope = columns_ > 0 && cost_.ordering() < 0.05 * limit && !traits_.isExpander() ? 0.4 : 1;
    if (costOf({hope * guess.entries, hope * hope * guess.multiplyAdds, hope * guess.longestColumn}) +
            cost_.ordering() >=
        limit)
      return never;
    factorSize_ = builder_.analyse();
    spent_ += cost_.ordering();
    mayFactor_ = factorSize_.has_value();
  }
  return mayFactor_ ? costOf(*factorSize_) : never;
}

double Ladder::costOfBuilding() const {
  if (isFactored()) return cost_.factor(factorSize_.value_or(cost_.guessFactor()));
  if (rung_ == Rung::Diagonal) return cost_.innerStep();
  return rung_ == Rung::Ifpack2 ? cost_.incompleteSetup() : cost_.multigridSetup();
}

double Ladder::costOfApplying(int width) const {
  if (isFactored()) return cost_.solve(factorSize_.value_or(cost_.guessFactor()), std::max(width, 1));
  if (rung_ == Rung::Diagonal) return cost_.diagonal();
  const double once = rung_ == Rung::Ifpack2 ? cost_.incompleteSolve() : smoothing_ * cost_.cycle();
  return innerSteps_ == 0 ? once : innerSteps_ * (once + cost_.innerStep());
}

std::string Ladder::name() const {
  return innerSteps_ == 0 ? toString(rung_) : "Belos around " + toString(rung_);
}

void Ladder::note(const std::string& why) {
  if (!reason_.empty())
    reason_ += columns_ > 0 ? " After " + std::to_string(columns_) + " columns, " : " Then ";
  reason_ += name() + (shift_ != 0 ? " with shift " + figure(shift_) : "") + ": " + why + ".";
}

PreconditionerSummary Ladder::summary() const {
  return {name(), reason_, shift_, warnings_};
}

}  // namespace epic::detail
