// The order that "Which" puts on eigenvalues.
#pragma once

#include <cmath>

namespace epic::detail {

enum class Which { SR, LR, SM, LM };

/// The derivative of `rank`: +1 where the iteration lowers the value, −1 where it raises it.
template <class Number>
Number sense(Which which, Number value) {
  const bool byMagnitude = which == Which::SM || which == Which::LM;
  const bool smallest = which == Which::SR || which == Which::SM;
  return smallest == (byMagnitude && value < 0) ? Number(-1) : Number(1);
}

/// Wanted values have the lowest rank.
template <class Number>
Number rank(Which which, Number value) {
  return sense(which, value) * value;
}

}  // namespace epic::detail
