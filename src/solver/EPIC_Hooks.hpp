// The caller's vectors, tests and callbacks, with their types erased.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "../AnasaziEPICTypes.hpp"
#include "../kernels/EPIC_BlockAlgebra.hpp"
#include "../precond/EPIC_PreconditionerControl.hpp"
#include "../support/EPIC_Wanted.hpp"

namespace epic::detail {

struct VectorSource {
  int columns = 0;
  /// Copies as many columns as the target has, from the given one on.
  std::function<void(int, Columns)> load;
};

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
  /// A status test of the user's looks at all pairs in every step.
  bool watchesPairs = false;
};

}  // namespace epic::detail
