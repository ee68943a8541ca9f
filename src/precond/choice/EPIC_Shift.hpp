// The σ of A − σM: below the least eigenvalue, so that T is positive definite, and not far below.
#pragma once

#include "EPIC_Plan.hpp"
#include "EPIC_Survey.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"

namespace epic::detail {

/// The least distance from a null mode at which A − σM is safely definite, also to a factor in single
/// precision if that is asked.
double smallShift(const PencilTraits& traits, bool single = false);

bool isSurelyIndefinite(const PencilTraits& traits);

/// A σ at which the diagonal of A − σM dominates.
double dominantShift(const PencilTraits& traits);

/// From the entries alone.
double firstShift(const PencilTraits& traits, bool single = false);

/// Just beside the target, since T would see nothing else if that were an eigenvalue.
double interiorShift(const PencilTraits& traits, double target);

/// The shift had to go so far below the value that eigenvalues lie between.
bool showsValuesBelow(const PencilTraits& traits, const Plan& plan, double value);

/// The low end of the spectrum, as the Ritz values show it.
class LowSpectrum {
 public:
  /// `recentFall` is how far the lowest Ritz value has lately moved. A mirrored one is the high end, seen
  /// from above; the shifts that it takes and gives are still the true ones.
  LowSpectrum(const IterationProgress& progress, double recentFall, const PencilTraits& traits,
              bool mirrored = false);

  bool isMirrored() const { return sign_ < 0; }
  double lowest() const { return sign_ * lowest_; }
  /// How far below the lowest Ritz value the least eigenvalue may still lie, with room to spare.
  double margin() const { return margin_; }
  double bestShift() const { return sign_ * (lowest_ - margin_); }

  /// By what factor this shift slows the iteration, beside the best one. The steps go as the square root of
  /// the distance from σ to the unwanted values.
  double slowdown(double shift) const;

  /// The shift is above the least eigenvalue, or so near it that T sees nothing else.
  bool isTooHigh(double shift) const;
  /// It is near enough to be blamed if T gives no new direction.
  bool isCrowdedBy(double shift) const;
  /// There are eigenvalues clearly below this value.
  bool reachesBelow(double value) const;

 private:
  double sign_;
  double lowest_;
  /// From the lowest value to just past the wanted ones.
  double spread_;
  double margin_;
  double nearest_;
  double smallShift_;
};

}  // namespace epic::detail
