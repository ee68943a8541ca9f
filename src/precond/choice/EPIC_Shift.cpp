#include "EPIC_Shift.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace epic::detail {
namespace {

/// Rounding in a factorisation, or in a Ritz value, stays below this many ε of what it is proportional to.
constexpr double roundingReach = 100;
/// Gershgorin's bound may be an eigenvalue itself, so a shift keeps this share of it away.
constexpr double boundClearance = 0.01;
/// One light row can put that bound anywhere, so a first shift goes no farther than so many typical values.
constexpr double farthestStart = 30;
/// A shift keeps this share of the wanted values' spread below them.
constexpr double spreadShare = 0.1;
/// Less than this share of the spread below a target is as good as on it.
constexpr double negligibleShare = 1e-3;
/// A Ritz value that falls steadily has this many times its recent fall still to go, at most.
constexpr double fallToCome = 4;
/// Of the target: far above rounding, and below any spacing that the tolerance could tell.
constexpr double targetOffset = 1e-6;

}  // namespace

double smallShift(const PencilTraits& traits, bool single) {
  const double inSingle = single ? roundingReach * std::numeric_limits<float>::epsilon() : 0;
  return std::max(std::sqrt(traits.epsilon), inSingle) * traits.scale;
}

bool isSurelyIndefinite(const PencilTraits& traits) {
  return traits.hollow || traits.upperBound < -smallShift(traits);
}

double dominantShift(const PencilTraits& traits) {
  const double bound =
      traits.massIsDiagonal && traits.massIsKnown ? traits.lowerBound : std::min(traits.lowerBound, 0.0);
  return bound - std::max(smallShift(traits), boundClearance * std::abs(bound));
}

double firstShift(const PencilTraits& traits, bool single) {
  // The least value may lie any number of decades down, so T starts as the inverse of the stiffness alone.
  if (traits.massIsStiffness) return -traits.scale / traits.epsilon;
  if (dominantShift(traits) > 0) return dominantShift(traits);
  if (isSurelyIndefinite(traits)) {
    return std::max(dominantShift(traits), -farthestStart * std::max(traits.scale, -traits.upperBound));
  }
  return traits.singular ? std::min(traits.upperBound, 0.0) - smallShift(traits, single) : 0;
}

double interiorShift(const PencilTraits& traits, double target) {
  return target - (target == 0 ? smallShift(traits) : targetOffset * std::abs(target));
}

bool showsValuesBelow(const PencilTraits& traits, const Plan& plan, double value) {
  return plan.shift < value - roundingReach * smallShift(traits, plan.single && plan.isFactored());
}

LowSpectrum::LowSpectrum(const IterationProgress& progress, double recentFall, const PencilTraits& traits,
                         bool mirrored)
    : sign_(mirrored ? -1 : 1), smallShift_(smallShift(traits)) {
  const std::vector<double>& values = progress.ritzValues;
  std::size_t edge = std::min<std::size_t>(progress.wanted + 1, values.size() - 1);
  // Beyond the rank of M, a spare vector has only rounding for a mass, and any value.
  const double infinite = traits.scale / std::sqrt(traits.epsilon);
  while (!mirrored && static_cast<int>(edge) >= std::max(progress.wanted, 1) && values[edge] > infinite)
    --edge;
  lowest_ = mirrored ? -values.back() : values.front();
  spread_ = (mirrored ? -values[values.size() - 1 - edge] : values[edge]) - lowest_;
  nearest_ = spreadShare * std::sqrt(traits.epsilon) * spread_;
  const double rounding =
      roundingReach * std::max(std::sqrt(traits.epsilon) * std::abs(lowest_), traits.epsilon * traits.scale);
  const double fall = mirrored ? progress.residual : fallToCome * recentFall;
  const double doubt = progress.settled > 0 ? 0 : std::min(progress.residual, fall);
  margin_ = std::max({spreadShare * spread_, doubt, rounding});
}

double LowSpectrum::slowdown(double shift) const {
  return std::sqrt((spread_ + std::max(lowest_ - sign_ * shift, margin_)) / (spread_ + margin_));
}

bool LowSpectrum::isTooHigh(double shift) const {
  return lowest_ - sign_ * shift < nearest_;
}

bool LowSpectrum::isCrowdedBy(double shift) const {
  return lowest_ - sign_ * shift < spreadShare * margin_;
}

bool LowSpectrum::reachesBelow(double value) const {
  return lowest_ < value - std::max(negligibleShare * spread_, smallShift_);
}

}  // namespace epic::detail
