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

/// ν = offset + scale / (λ − shift), of which an end is wanted.
struct Transformation {
  Which order = Which::LM;
  double shift = 0;
  double offset = 0;
  double scale = 1;
  /// The pencil is (M, A), whose values are 1 / λ.
  bool isBuckling = false;

  static Transformation shiftInvert(Which order, double sigma) { return {order, sigma}; }
  /// (λ + σ) / (λ − σ)
  static Transformation cayley(Which order, double sigma) { return {order, sigma, 1, 2 * sigma}; }
  /// λ / (λ − σ)
  static Transformation buckling(Which order, double sigma) {
    return {order, 1 / sigma, 0, -1 / sigma, true};
  }

  /// λ − shift
  double distance(double nu) const { return scale / (nu - offset); }
  /// The caller inverts A − σM, and (M − A / σ)⁻¹ is −σ times that.
  double factorOfCallersInverse() const { return isBuckling ? -1 / shift : 1; }
};

struct Wanted {
  Which order = Which::SR;
  /// With SM, the value that magnitudes are measured from, where the user gave one.
  std::optional<double> target;
  /// In the place of both: every value in it. Each slice of it is solved as a target.
  std::optional<Interval> interval;
  /// M is K_G. The least values of (K_G, A) are solved for, and turned into load factors.
  bool buckling = false;
  /// In the place of all these. Its shift is the target.
  std::optional<Transformation> transformation;

  Wanted(Which which = Which::SR) : order(which) {}

  static Wanted nearest(double value) {
    Wanted wanted(Which::SM);
    wanted.target = value;
    return wanted;
  }

  double centre() const { return target.value_or(0); }
  /// A takes the place of M, and M that of A.
  bool swapsPencil() const { return buckling || (transformation && transformation->isBuckling); }
  /// Each solve names its own shift.
  bool defersShift() const { return interval || transformation; }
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
