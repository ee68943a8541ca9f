// Which eigenvalues are wanted, and the order that this puts on them.
#pragma once

#include <optional>
#include <string>

namespace epic::detail {

enum class Which { SR, LR, SM, LM };

/// Closed.
struct Interval {
  double low = 0;
  double high = 0;

  double middle() const { return low / 2 + high / 2; }
};

struct Wanted {
  Which order = Which::SR;
  /// With SM, the value that magnitudes are measured from, where the user gave one.
  std::optional<double> target;
  /// In the place of both: every value in it. Each slice of it is solved as a target.
  std::optional<Interval> interval;
  /// M is K_G. The least values of (K_G, A) are solved for, and turned into load factors.
  bool buckling = false;

  Wanted(Which which = Which::SR) : order(which) {}

  static Wanted nearest(double value) {
    Wanted wanted(Which::SM);
    wanted.target = value;
    return wanted;
  }

  double centre() const { return target.value_or(0); }
  bool isLargest() const { return order == Which::LR || order == Which::LM; }
};

inline std::string toString(const Wanted& wanted) {
  constexpr const char* names[] = {"SR", "LR", "SM", "LM"};
  return names[static_cast<int>(wanted.order)];
}

/// The derivative of `rank`: +1 where the iteration lowers the value, −1 where it raises it.
template <class Number>
Number sense(const Wanted& wanted, Number value) {
  const bool byMagnitude = wanted.order == Which::SM || wanted.order == Which::LM;
  return wanted.isLargest() == (byMagnitude && value < wanted.centre()) ? Number(1) : Number(-1);
}

/// Wanted values have the lowest rank.
template <class Number>
Number rank(const Wanted& wanted, Number value) {
  return sense(wanted, value) * (value - static_cast<Number>(wanted.centre()));
}

}  // namespace epic::detail
