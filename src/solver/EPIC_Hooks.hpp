// The caller's vectors, tests and callbacks, with their types erased.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "AnasaziEPICTypes.hpp"
#include "kernels/EPIC_BlockAlgebra.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

struct VectorSource {
  int columns = 0;
  /// Copies as many columns as the target has, from the given one on.
  std::function<void(int, Columns)> load;
};

inline VectorSource joined(const VectorSource& left, const VectorSource& right) {
  return {left.columns + right.columns, [left, right](int first, Columns target) {
            const int fromLeft = std::clamp(left.columns - first, 0, target.count);
            if (fromLeft > 0) left.load(first, target.head(fromLeft));
            if (fromLeft < target.count)
              right.load(first + fromLeft - left.columns, target.part(fromLeft, target.count - fromLeft));
          }};
}

/// What the user's status tests say of the Ritz pairs.
struct Verdict {
  /// If set, the pairs that have converged, whatever their residuals.
  std::optional<std::vector<int>> passed;
  std::vector<int> locked;
  bool stop = false;
};

struct SolveHooks {
  std::function<Verdict()> statusTests;
  Anasazi::EPICProgressCallback progress;
  /// Null if there is none, or if it is dear and was not asked for.
  std::function<EigenvalueCounter*(bool isAskedFor)> counter = {};
  /// Counts have shown that this interval holds exactly nev values.
  std::optional<Interval> holdsExactly = {};
  /// Gets the Ritz vectors beyond the wanted ones, once those have passed.
  std::function<void(Columns)> keepSpare = {};
  /// T is (A − σM)⁻¹ for this σ, and the start is to come from Lanczos on T M.
  std::optional<double> invertsAt = {};
  /// Block steps have stalled, so what Lanczos leaves in the residuals is all that can be had.
  bool hasStalled = false;
  /// A status test of the user's looks at all pairs in every step.
  bool watchesPairs = false;
};

}  // namespace epic::detail
