// How one Ritz pair has been getting on, counted in the times that its residual was measured.
#pragma once

#include <algorithm>

#include "support/EPIC_Scalar.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

template <class Number>
class PairHistory {
 public:
  /// Residuals need not fall at every step, so this many without a gain mean nothing yet.
  static constexpr int patience = 10;

  /// The value counts as improved once it has moved by `leastGain`.
  void record(Number value, Number residual, const Wanted& which, Number leastGain) {
    const Number level = rank(which, value);
    lastFall_ = lastRank_ - level;
    lastRank_ = level;
    ++visits_;
    ++stalled_;
    ++visitsWithoutGain_;
    const bool isAnotherPair = std::abs(value - valueAtBest_) > bestResidual_ + residual;
    const bool gained = residual < gain * bestResidual_;
    if (gained || isAnotherPair) {
      bestResidual_ = residual;
      valueAtBest_ = value;
      stalled_ = 0;
    }
    if (residual < gain * leastResidual_) {
      leastResidual_ = residual;
      visitsWithoutGain_ = 0;
    }
    if (level < leastRank_ - valueNoise * std::abs(value) - leastGain) {
      if (isAnotherPair) leastResidual_ = residual;
      leastRank_ = level;
      visitsWithoutGain_ = 0;
    }
  }

  void stall() { stalled_ = std::max(stalled_, patience); }

  int visits() const { return visits_; }
  /// How much the value improved between the last two visits.
  Number lastFall() const { return lastFall_; }
  /// Visits since the residual last fell.
  int stalled() const { return stalled_; }
  bool hasStalled() const { return stalled_ >= std::max(patience, visits_ / visitsPerPatience); }
  /// Neither residual nor value has improved for as long as it took to get here.
  bool isStagnant() const {
    return visitsWithoutGain_ > std::max(leastStagnation, visits_ - visitsWithoutGain_);
  }

 private:
  static constexpr Number infinity = std::numeric_limits<Number>::infinity();
  /// A residual has fallen once it is below this share of its best, and a value once it has moved by this
  /// much.
  static constexpr Number gain = Number(0.8);
  static constexpr Number valueNoise = 100 * epsilon<Number>;
  /// A pair that has been slow all along gets more time.
  static constexpr int visitsPerPatience = 20;
  /// With no T, a residual can lie level for a few hundred steps and then fall again.
  static constexpr int leastStagnation = 300;

  int visits_ = 0;
  int stalled_ = 0;
  int visitsWithoutGain_ = 0;
  Number lastRank_ = infinity;
  Number lastFall_ = infinity;
  /// Of the pair that now has this place in the order.
  Number bestResidual_ = infinity;
  Number valueAtBest_ = 0;
  /// Of any pair that has had it.
  Number leastResidual_ = infinity;
  Number leastRank_ = infinity;
};

}  // namespace epic::detail
