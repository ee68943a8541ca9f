// The order in which a Cholesky factorisation eliminates the unknowns, and the shape of its factor.
#pragma once

#include <cstddef>
#include <vector>

#include "../support/EPIC_CsrRows.hpp"
#include "EPIC_Factorization.hpp"

namespace epic::detail {

struct Ordering {
  /// The unknown that is eliminated k-th.
  std::vector<int> order;
  FactorSize size;
};

/// Approximate minimum degree, for a whole symmetric matrix. Throws std::bad_alloc if it is too large.
Ordering minimumDegreeOrdering(const CsrPattern& pattern);

/// Consecutive columns of the factor that are stored as one dense panel. Indices are in elimination order.
struct Panel {
  int first = 0;
  int width = 0;
  /// The panel's rows below its own columns, ascending.
  std::vector<int> below;
  /// The supernodes whose first row below falls in this one.
  std::vector<int> children;

  int height() const { return width + static_cast<int>(below.size()); }
  int row(int i) const { return i < width ? first + i : below[i - width]; }
};

/// `position` is the inverse of `order`. A few zeros are stored to make the panels wider.
std::vector<Panel> findSupernodes(const CsrPattern& pattern, const std::vector<int>& order,
                                  const std::vector<int>& position);

}  // namespace epic::detail
