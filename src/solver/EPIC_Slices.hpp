// An interval, cut by counts into slices that are each solved as a target.
#pragma once

#include <string>
#include <vector>

#include "../precond/EPIC_PreconditionerControl.hpp"
#include "../support/EPIC_Wanted.hpp"

namespace epic::detail {

struct Slice {
  Interval bounds;
  int values = 0;
};

struct Slicing {
  /// Ascending, and none is empty. They reach a little beyond the interval, so that its ends are in no doubt.
  std::vector<Slice> slices;
  int values = 0;
  /// A clause, if there is no count.
  std::string whyNot;
};

/// Collective. Throws std::invalid_argument if the interval holds more values than `mostValues`.
Slicing cutIntoSlices(EigenvalueCounter& counter, Interval interval, long long mostValues);

/// Whether a computed value belongs to the closed interval. One that cannot be told from zero counts as 0.
bool belongsTo(Interval interval, double value, double error);

}  // namespace epic::detail
