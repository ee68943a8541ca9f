// When and where the shift of a factor follows a window through the spectrum.
#pragma once

#include <optional>

#include "EPIC_Choice.hpp"

namespace epic::detail {

/// A factor whose shift lies among the next pairs.
struct MovedShift {
  Plan plan;
  /// The question comes up again once so many pairs are settled.
  int servedUpTo = 0;
};

/// Nothing if a new factor would not pay.
std::optional<MovedShift> chooseMovedShift(const Situation& known, const Plan& present,
                                           const IterationProgress& progress);

}  // namespace epic::detail
