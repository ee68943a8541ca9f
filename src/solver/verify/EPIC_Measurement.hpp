// What is measured of one Ritz pair, with xᴴMx = 1.
#pragma once

#include <limits>

namespace epic::detail {

template <class Number>
struct Measurement {
  static constexpr Number unknown = std::numeric_limits<Number>::quiet_NaN();

  Number value = 0;
  /// ‖r‖₂, √(rᴴMr) where it was asked for, and ‖Mx‖₂.
  Number norm = unknown;
  Number massNorm = unknown;
  Number mass = 1;
  /// ‖Wr‖ / ‖WMx‖ for the rows' weights W: in the units of the value, and the same under any diagonal
  /// scaling.
  Number residual = unknown;

  /// The same with no weights.
  Number plainResidual() const { return norm / mass; }
};

/// How much of a measurement is rounding. All are 0 until measured.
template <class Number>
struct Rounding {
  /// r(αx) − α r(x), in the place of r.
  Number residual = 0;
  Number plainResidual = 0;
  /// u |x|ᵀ(|A| + |θ||M|)|x| from above, or `residual` where the entries cannot be read.
  Number value = 0;
};

}  // namespace epic::detail
