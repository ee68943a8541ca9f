// Norms whose squares may leave the range of the floating-point type.
#pragma once

#include <cmath>
#include <limits>

namespace epic::detail {

/// A sum of squares in three scaled parts (Blue, 1978), which ranks can add part by part in one all-reduce.
template <class Number>
class WideRangeSum {
 public:
  static constexpr int parts = 3;

  WideRangeSum() = default;

  /// Takes the plain sum if that is safe. Otherwise sumWith(s) must give it for the values times s.
  template <class Function>
  WideRangeSum(Number plain, const Function& sumWith) {
    if (plain < Limits::min() / (Limits::epsilon() * Limits::epsilon())) {
      small_ = sumWith(scale());
    } else if (plain > Limits::max() * Limits::epsilon()) {
      large_ = sumWith(1 / scale());
    } else {
      medium_ = plain;
    }
  }

  Number root() const {
    return std::hypot(std::hypot(std::sqrt(large_) * scale(), std::sqrt(medium_)),
                      std::sqrt(small_) / scale());
  }

 private:
  using Limits = std::numeric_limits<Number>;

  static Number scale() { return std::ldexp(Number(1), Limits::max_exponent * 5 / 8); }

  Number small_ = 0;
  Number medium_ = 0;
  Number large_ = 0;
};

}  // namespace epic::detail
