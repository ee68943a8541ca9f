// The σ of A − σM: below the least eigenvalue, so that T is positive definite, and not far below.
#pragma once

#include "EPIC_PreconditionerControl.hpp"
#include "EPIC_Survey.hpp"

namespace epic::detail {

/// The least distance from a null mode at which A − σM is safely definite.
double smallShift(const PencilTraits& traits);

bool isSurelyIndefinite(const PencilTraits& traits);

/// A σ at which the diagonal of A − σM dominates.
double dominantShift(const PencilTraits& traits);

/// From the entries alone.
double firstShift(const PencilTraits& traits);

/// The low end of the spectrum, as the Ritz values show it.
class LowSpectrum {
 public:
  /// `recentFall` is how far the lowest Ritz value has lately moved.
  LowSpectrum(const IterationProgress& progress, double recentFall, const PencilTraits& traits);

  double lowest() const { return lowest_; }
  /// From the lowest value to just past the wanted ones.
  double spread() const { return spread_; }
  /// How far below the lowest Ritz value the least eigenvalue may still lie, with room to spare.
  double margin() const { return margin_; }
  double bestShift() const { return lowest_ - margin_; }

  /// By what factor this shift slows the iteration, beside the best one. The steps go as the square root of
  /// the distance from σ to the unwanted values.
  double slowdown(double shift) const;

  /// The shift is above the least eigenvalue, or so near it that T sees nothing else.
  bool isTooHigh(double shift) const;

 private:
  double lowest_;
  double spread_;
  double margin_;
  double nearest_;
};

}  // namespace epic::detail
