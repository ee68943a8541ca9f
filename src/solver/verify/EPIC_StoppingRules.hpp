// The rules by which a pair passes. Each is a function of the pair's own measurements, and
// docs/internals/method.md gives the reasons.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "EPIC_Measurement.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"
#include "solver/EPIC_Settings.hpp"

namespace epic::detail::rules {

/// A first try gets within `nearFloor` times the measured rounding, and a stalled pair within `floorReach`.
inline constexpr int nearFloor = 6;
inline constexpr int floorReach = 30;
/// The entries of a singular matrix were rounded several times before they reached us.
inline constexpr int nullReach = 8;
/// One digit by a bound for the worst case, which is two or three in practice.
inline constexpr double oneDigit = 0.1;
/// A plain residual this far above the weighed one shows the scaling of the rows, and not the pair's error.
inline constexpr double plainExcess = 1000;

/// Where the other Ritz values lie, and how the rows are scaled.
template <class Number>
struct Surroundings {
  /// In the order of "Which".
  const std::vector<Number>& ritzValues;
  int wanted = 1;
  /// The size of a typical eigenvalue.
  Number typicalValue = 0;
  RowFacts rows;

  /// The least magnitude above the bound among the first `count` values.
  std::optional<Number> firstAbove(Number bound, std::size_t count) const {
    std::optional<Number> least;
    for (std::size_t k = 0; k < std::min(count, ritzValues.size()); ++k) {
      const Number size = std::abs(ritzValues[k]);
      if (size > bound && (!least || size < *least)) least = size;
    }
    return least;
  }

  Number largestWanted() const {
    Number largest = 0;
    for (int k = 0; k < wanted; ++k) largest = std::max(largest, std::abs(ritzValues[k]));
    return largest;
  }
};

/// Values this far apart belong to different scales: 10⁶ in double precision, and 500 in single.
template <class Number>
Number apart() {
  return std::pow(epsilon<Number>, Number(-0.385));
}

/// The digit rule: doubt ≤ max(a tenth of the largest wanted value, √ε of a typical one).
template <class Number>
bool leavesADigit(Number doubt, const Surroundings<Number>& around) {
  return doubt <= std::max(Number(oneDigit) * around.largestWanted(),
                           std::sqrt(epsilon<Number>) * around.typicalValue);
}

/// What the error in a value is likely to be, where its bound leaves no digit: the rounding in a sum of n
/// terms of any sign, or what the value would still fall by.
template <class Number>
Number likelyError(const Rounding<Number>& rounding, Number fallToCome, double rows) {
  constexpr double deviations = 3;
  return std::max(rounding.value * static_cast<Number>(std::min(1.0, deviations / std::sqrt(rows))),
                  fallToCome);
}

/// The gap rule: a value with no digit is a null mode if all values up to some gap look null too, and the
/// next is 100 times as large. Otherwise the spectrum goes on below the rounding, as that of too fine a beam
/// does.
template <class Number>
bool isBesideGap(Number size, Number doubt, const Surroundings<Number>& around, std::size_t witnesses) {
  constexpr Number gap = 100;
  for (auto next = around.firstAbove(size, witnesses); next; next = around.firstAbove(size, witnesses)) {
    if (*next > nullReach * doubt) return *next >= gap * size;
    size = *next;
  }
  return false;
}

/// With no gap, as in a graph whose weights span many decades, the largest wanted value must have a quarter
/// of its digits for the others to count as null.
template <class Number>
bool isNegligible(Number doubt, const Surroundings<Number>& around) {
  return doubt <= std::pow(epsilon<Number>, Number(0.25)) * around.largestWanted();
}

/// Rows of zeros make no rounding, and without the entries they look like the rows beside a penalty. A value
/// that has fallen to ε³ of the next is not one of those.
template <class Number>
std::optional<Number> vanishingReference(Number value, const Surroundings<Number>& around) {
  if (around.rows.hasEntries) return std::nullopt;
  constexpr Number vanished = epsilon<Number> * epsilon<Number> * epsilon<Number>;
  return around.firstAbove(std::abs(value) / vanished, around.ritzValues.size());
}

/// The null rule: |θ| ≤ 8 times its own rounding. The residual is then relative to the first value that is
/// clearly not null, or to |x|ᵀ|A||x| if that is less.
template <class Number>
std::optional<Number> nullReference(Number value, const Rounding<Number>& rounding,
                                    const Surroundings<Number>& around) {
  if (std::abs(value) > nullReach * rounding.value || !leavesADigit(rounding.value, around)) {
    return std::nullopt;
  }
  const Number ownScale = rounding.value / epsilon<Number>;
  const auto next = around.firstAbove(apart<Number>() * rounding.value, around.ritzValues.size());
  return std::min(next.value_or(ownScale), ownScale);
}

/// The jump rule, for a pair at the floor: rigid modes from a file with few digits are relative to a wanted
/// value 10⁶ above them, or to |x|ᵀ|A||x| if that is less. Such modes scatter to both sides of zero, so with
/// a negative one any value serves.
template <class Number>
std::optional<Number> jumpReference(Number value, const Rounding<Number>& rounding,
                                    const Surroundings<Number>& around) {
  const std::vector<Number>& values = around.ritzValues;
  const bool scatters = *std::min_element(values.begin(), values.end()) < 0;
  const auto next =
      around.firstAbove(apart<Number>() * std::abs(value), scatters ? values.size() : around.wanted);
  return next ? std::optional(std::min(*next, rounding.value / epsilon<Number>)) : std::nullopt;
}

/// The origin rule: a residual that leaves no digit of the value must come from rounding in the pair's own
/// rows. Cancellation against a far larger value in the same basis makes a floor too, but not the problem's.
template <class Number>
bool hasOwnFloor(const Measurement<Number>& pair, const Rounding<Number>& rounding) {
  return pair.residual <=
         std::max(Number(oneDigit) * std::abs(pair.value), rounding.value / std::sqrt(epsilon<Number>));
}

/// The tolerance rule holds this below the tolerance. `reference` stands in for |θ| in Scale Free.
template <class Number>
Number userResidual(const Measurement<Number>& pair, std::optional<Number> reference,
                    const Criterion& criterion, bool scaleFree, bool weighed) {
  const Number magnitude = std::abs(pair.value);
  if (!scaleFree) {
    const Number norm = criterion.massNorm ? pair.massNorm : pair.norm;
    return criterion.relative && magnitude > 0 ? norm / magnitude : norm;
  }
  const Number residual = weighed ? pair.residual : pair.plainResidual();
  return criterion.relative && residual != 0 ? residual / reference.value_or(magnitude) : residual;
}

/// The weighed rule holds `residual` below this, so that no rows can hide behind others. LOBPCG's measure has
/// units, so it is asked only for what gives the value to the tolerance, or if that is absolute, two digits.
template <class Number>
Number weighedGoal(Number value, std::optional<Number> reference, const Criterion& criterion,
                   bool scaleFree) {
  const auto tolerance = static_cast<Number>(criterion.tolerance);
  const Number size = reference.value_or(std::abs(value));
  if (criterion.relative) return size * (scaleFree ? tolerance : std::sqrt(tolerance));
  return scaleFree ? tolerance : std::max(tolerance, Number(oneDigit * oneDigit) * size);
}

/// No iteration gets much below this. Rounding in the value reaches the residual through the projected
/// problem.
template <class Number>
Number floorOf(Number residualRounding, const Rounding<Number>& rounding) {
  return std::max(residualRounding, rounding.value / nearFloor);
}

/// The floor rule: a residual is within `reach` times its rounding.
template <class Number>
bool isAtFloor(Number residual, Number residualRounding, const Rounding<Number>& rounding, int reach) {
  return residual <= static_cast<Number>(reach) * floorOf(residualRounding, rounding);
}

/// The rest rule, for a null mode or a pair at the floor. Rounding can hide most of such a value's error from
/// the residual, so it goes on while it falls by more than the tolerance and its likely rounding: that of n
/// terms of any sign, which is the bound over √n.
template <class Number>
bool isAtRest(Number fall, const Rounding<Number>& rounding, double rows, const Criterion& criterion,
              const Surroundings<Number>& around) {
  const auto share = std::max(static_cast<Number>(criterion.tolerance), std::sqrt(epsilon<Number>));
  return fall <=
         std::max(share * around.largestWanted(), rounding.value / static_cast<Number>(std::sqrt(rows)));
}

/// 2 ‖R‖ + rounding, where R holds the residuals of all pairs that cannot be told from this one.
template <class Number>
std::vector<double> errorEstimates(const std::vector<Measurement<Number>>& pairs,
                                   const std::vector<Number>& valueRounding) {
  std::vector<double> estimates(pairs.size());
  for (std::size_t j = 0; j < pairs.size(); ++j) {
    double cluster = 0;
    for (const Measurement<Number>& other : pairs) {
      if (std::abs(other.value - pairs[j].value) > 2 * (other.residual + pairs[j].residual)) continue;
      cluster = std::hypot(cluster, other.residual);
    }
    estimates[j] = 2 * cluster + nullReach * valueRounding[j];
  }
  return estimates;
}

}  // namespace epic::detail::rules
