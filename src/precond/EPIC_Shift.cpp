#include "EPIC_Shift.hpp"

#include <algorithm>
#include <cmath>

namespace epic::detail {

double smallShift(const PencilTraits& traits) {
  return std::sqrt(traits.epsilon) * traits.scale;
}

bool isSurelyIndefinite(const PencilTraits& traits) {
  return traits.hollow || traits.upperBound < -smallShift(traits);
}

double dominantShift(const PencilTraits& traits) {
  const double bound =
      traits.massIsDiagonal && traits.massIsKnown ? traits.lowerBound : std::min(traits.lowerBound, 0.0);
  return bound - std::max(smallShift(traits), 0.01 * std::abs(bound));
}

double firstShift(const PencilTraits& traits) {
  if (isSurelyIndefinite(traits) || dominantShift(traits) > 0) return dominantShift(traits);
  const bool singular =
      traits.upperBound <= 0 || (traits.upperBound < 1e3 * traits.epsilon * traits.scale && !traits.diagonal);
  return singular ? std::min(traits.upperBound, 0.0) - smallShift(traits) : 0;
}

LowSpectrum::LowSpectrum(const IterationProgress& progress, double recentFall, const PencilTraits& traits)
    : lowest_(progress.ritzValues.front()) {
  const std::size_t edge = std::min<std::size_t>(progress.wanted + 1, progress.ritzValues.size() - 1);
  spread_ = progress.ritzValues[edge] - lowest_;
  nearest_ = 0.1 * std::sqrt(traits.epsilon) * spread_;
  const double rounding =
      std::max(100 * std::sqrt(traits.epsilon) * std::abs(lowest_), 100 * traits.epsilon * traits.scale);
  const double doubt = progress.settled > 0 ? 0 : std::min(progress.residual, 4 * recentFall);
  margin_ = std::max({0.1 * spread_, doubt, rounding});
}

double LowSpectrum::slowdown(double shift) const {
  return std::sqrt((spread_ + std::max(lowest_ - shift, margin_)) / (spread_ + margin_));
}

bool LowSpectrum::isTooHigh(double shift) const {
  return lowest_ - shift < nearest_;
}

}  // namespace epic::detail
