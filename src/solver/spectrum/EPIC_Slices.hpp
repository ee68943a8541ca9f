// Where to put shifts: in the slices of an interval, and after outliers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "AnasaziEPICTypes.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"
#include "support/EPIC_Wanted.hpp"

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
  bool massIsIndefinite = false;
};

/// Collective. Throws std::invalid_argument if the interval holds more values than `mostValues`.
Slicing cutIntoSlices(EigenvalueCounter& counter, Interval interval, long long mostValues);

/// How many of these ascending values lie so far below the others that one basis cannot hold both.
int countOutliers(const std::vector<double>& values);

/// Collective. A point just below the value that follows those outliers, if counts confirm their number.
std::optional<double> pointAfterOutliers(EigenvalueCounter& counter, const std::vector<double>& values);

/// The pairs whose values belong to the closed interval, ascending. A null mode counts as 0. `slice` is where
/// counts have placed them all, if any were made.
std::vector<int> pairsIn(Interval interval, const Anasazi::EPICReport& report,
                         std::optional<Interval> slice = {});

}  // namespace epic::detail
