// A residual relative to the eigenvalue means nothing for a null mode. The first value that is not null
// takes its place.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "../support/EPIC_Scalar.hpp"

namespace epic::detail {

template <class Number>
class NullModes {
 public:
  /// `noise` is the rounding in the pair's residual, and `norm` the size of M⁻¹A, both as eigenvalues.
  NullModes(std::vector<Number> ritzValues, int wanted, Number value, Number noise, Number norm)
      : magnitudes_(std::move(ritzValues)),
        wanted_(wanted),
        magnitude_(std::abs(value)),
        noise_(noise),
        norm_(norm) {
    for (Number& magnitude : magnitudes_) magnitude = std::max(std::abs(magnitude), noise);
    std::sort(magnitudes_.begin(), magnitudes_.end());
  }

  /// A row of zeros makes no rounding at all, so the values around a null mode set a limit too.
  Number resolution() const {
    const Number lastWanted = magnitudes_[std::min<std::size_t>(wanted_, magnitudes_.size()) - 1];
    return std::max(noise_,
                    epsilon<Number> * std::max(lastWanted, aboveJump(wanted_ + rigidModes).value_or(0)));
  }

  /// If the value cannot be told from zero.
  std::optional<Number> referenceIfZero() const {
    const Number zero = resolution();
    if (magnitude_ > 3 * zero || zero > std::sqrt(epsilon<Number>) * norm_) return std::nullopt;
    const auto above = std::upper_bound(magnitudes_.begin(), magnitudes_.end(), jump() * zero);
    return above == magnitudes_.end() ? norm_ : *above;
  }

  /// If the spectrum jumps above the value, as it does above rigid modes in a file with few digits.
  ///
  /// A jump to a spare Ritz value may only mean that the values in between have not been found. So it counts
  /// only where the caller has other evidence.
  std::optional<Number> referenceIfFarBelow(bool trustsSpares) const {
    return aboveJump(trustsSpares ? wanted_ + rigidModes : wanted_ - 1);
  }

 private:
  static constexpr int rigidModes = 6;

  std::optional<Number> aboveJump(int last) const {
    for (int k = std::min(last, static_cast<int>(magnitudes_.size()) - 1); k > 0; --k) {
      if (magnitudes_[k] > jump() * std::max(magnitudes_[k - 1], magnitude_)) return magnitudes_[k];
    }
    return std::nullopt;
  }

  /// About 10⁶ in double precision.
  static Number jump() { return std::pow(epsilon<Number>, Number(-0.385)); }

  std::vector<Number> magnitudes_;
  int wanted_;
  Number magnitude_;
  Number noise_;
  Number norm_;
};

}  // namespace epic::detail
