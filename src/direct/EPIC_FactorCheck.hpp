// Whether a factor of an indefinite matrix can be believed.
#pragma once

#include "EPIC_Factor.hpp"

namespace epic::detail {

/// The factor is that of F = A + E, and has A's inertia if no A + tE is singular: so if no eigenvalue of F⁻¹E
/// reaches 1. The size of a pivot cannot show that, as rounding leaves a null pivot of a large matrix above a
/// true one of a stiff spring. Two solves with the scaled matrix estimate it.
struct FactorCheck {
  /// ‖F⁻¹Ax − x‖ / ‖x‖, the larger of that for the x that F⁻¹ magnifies most and for the one that F⁻¹E does.
  double error = 0;
  /// ε‖|A||x|‖ ‖F⁻¹x‖ / ‖x‖²: the rounding in A's entries, over its eigenvalue nearest zero.
  double nullness = 0;

  /// F has the inertia of A, and A is not singular to rounding.
  bool isSound() const;
  /// The error is not far above what the rounding of A alone would cause.
  bool isStable() const;
};

FactorCheck checkFactor(const Ranks& ranks, const ScaledRows& matrix, Factor& factor);

}  // namespace epic::detail
