// How one Ritz pair has been getting on, counted in the times that its residual was measured.
#pragma once

#include <algorithm>

#include "EPIC_Residuals.hpp"

namespace epic::detail {

template <class Number>
class PairHistory {
 public:
  /// Residuals need not fall at every step, so this many without a gain mean nothing yet.
  static constexpr int patience = 10;

  /// The value counts as improved once it has moved by `leastGain`.
  void record(const Measurement<Number>& measurement, Which which, Number leastGain) {
    ++visits_;
    ++stalled_;
    ++barren_;
    const Number distance = measurement.distance();
    const bool isAnotherPair = std::abs(measurement.value - valueAtBest_) > bestDistance_ + distance;
    const bool gained = distance < Number(0.8) * bestDistance_;
    if (gained || isAnotherPair) {
      bestDistance_ = distance;
      valueAtBest_ = measurement.value;
      stalled_ = 0;
    }
    if (distance < Number(0.8) * leastDistance_) {
      leastDistance_ = distance;
      barren_ = 0;
    }
    const Number level = rank(which, measurement.value);
    if (level < leastRank_ - 100 * epsilon<Number> * std::abs(level) - leastGain) {
      if (isAnotherPair) leastDistance_ = distance;
      leastRank_ = level;
      barren_ = 0;
    }
  }

  void stall() { stalled_ = std::max(stalled_, patience); }

  int visits() const { return visits_; }
  /// Visits since the residual last fell.
  int stalled() const { return stalled_; }
  bool hasStalled() const { return stalled_ >= std::max(patience, visits_ / 20); }
  /// Neither residual nor value has improved for as long as it took to get here.
  bool isStagnant() const { return barren_ > std::max(30 * patience, visits_ - barren_); }

 private:
  static constexpr Number infinity = std::numeric_limits<Number>::infinity();

  int visits_ = 0;
  int stalled_ = 0;
  int barren_ = 0;
  /// Of the pair that now has this place in the order.
  Number bestDistance_ = infinity;
  Number valueAtBest_ = 0;
  /// Of any pair that has had it.
  Number leastDistance_ = infinity;
  Number leastRank_ = infinity;
};

}  // namespace epic::detail
