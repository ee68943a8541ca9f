// A T, described.
#pragma once

namespace epic::detail {

enum class Kind { None, Diagonal, Polynomial, Multigrid, MueLu, Ifpack2, Cholesky, Amesos2 };

struct Plan {
  Kind kind = Kind::None;
  double shift = 0;
  /// The factor, or the cycle, works in single precision.
  bool single = false;
  /// The wanted values lie on both sides of the shift, so A − shift·M need not be definite.
  bool interior = false;
  /// Of conjugate gradients around it.
  int innerSteps = 0;
  /// Of a polynomial.
  int degree = 0;

  /// As for a count.
  static Plan indefiniteFactor(double shift = 0) { return {Kind::Cholesky, shift, false, true}; }

  bool isFactored() const { return kind == Kind::Cholesky || kind == Kind::Amesos2; }
  /// The two differ only in what can change with no new set-up.
  bool sharesSetUpWith(const Plan& other) const {
    return kind == other.kind && shift == other.shift && single == other.single && interior == other.interior;
  }
};

/// Why a plan was chosen. EPIC_Reasons.cpp has the words.
enum class Why {
  Named,
  PencilIsDiagonal,
  FactorIsCheaper,
  CycleIsCheaper,
  NarrowSpectrum,
  SlowSoCycle,
  MueLuWasGiven,
  CycleFailed,
  NothingWorks,
  Interior,
  InteriorHasNoFactor,
  Multipliers,
  NoNewDirection,
  TooInexact,
  SlowSoFactor,
  ShiftTooHigh,
  DistantCluster,
  BeyondSettled,
  FollowsWindow,
  WeakSoIterate,
  Kept,
  KeptForNewValues,
  Jacobi,
  Interrupted,
  Unusable,
};

}  // namespace epic::detail
