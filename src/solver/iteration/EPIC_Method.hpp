// A rule that takes the search space one step on.
#pragma once

#include <limits>
#include <vector>

namespace epic::detail {

class Method {
 public:
  virtual ~Method() = default;

  /// Improves the given Ritz pairs, whose residuals are in the first slots. False if it found no new
  /// direction.
  virtual bool step(const std::vector<int>& pairs) = 0;

  /// Forgets its coordinates, after someone else has changed the space or T.
  virtual void restart() = 0;

  // Ranks may differ on these two.

  /// How far the first pair's value moved in the last step, free of the rounding in the value itself.
  virtual double lastDecrease() const { return std::numeric_limits<double>::infinity(); }
  /// Whether ⟨r, Tr⟩ has kept changing sign.
  virtual bool findsPreconditionerIndefinite() const { return false; }
};

/// The paper restarts when the iterate's overlap with the anchor falls below this.
inline constexpr double leastOverlap = 0.5;

}  // namespace epic::detail
