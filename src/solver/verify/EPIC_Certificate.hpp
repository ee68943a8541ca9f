// The proof that no wanted eigenvalue is missing from a list.
//
// The cut goes just inside the last cluster of the list, where no value that was found lies within its error.
// If as many eigenvalues as found values rank before the cut, those are all there. The rest of the list lies
// within the cluster's width of the cut, so a list may end inside a multiple value.
#pragma once

#include <string>
#include <vector>

#include "precond/EPIC_PreconditionerControl.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

struct Certificate {
  enum class Outcome { Confirmed, Incomplete, NoCount, IndefiniteMass };

  Outcome outcome = Outcome::NoCount;
  long long missing = 0;
  /// For the last two, a clause.
  std::string whyNot = {};
};

/// The values are in the order of `wanted`. The cut keeps `clearance` times its error from each. Collective.
Certificate certify(EigenvalueCounter& counter, const Wanted& wanted, const std::vector<double>& values,
                    std::vector<double> errors, double clearance);

}  // namespace epic::detail
