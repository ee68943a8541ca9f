// The matrix that is factored: D(A + diag(added))D, with powers of two in D.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_Ranks.hpp"
#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// One rank's rows, over borrowed arrays.
struct ScaledRows {
  const CsrPattern* pattern = nullptr;
  const double* value = nullptr;
  /// The global number of each local column.
  const int* globalColumn = nullptr;
  /// Null, or a value for each own row.
  const double* added = nullptr;
  /// The diagonal of D, for the rows of all ranks.
  std::vector<double> scale;

  int rows() const { return pattern->rows(); }

  /// Calls visit(global column, entry of A + diag(added)) along an own row.
  template <class Visit>
  void forEachUnscaled(int row, const Visit& visit) const {
    const double extra = added != nullptr ? added[row] : 0;
    for (std::size_t k = pattern->start[row]; k < pattern->start[row + 1]; ++k) {
      const int column = pattern->column[k];
      visit(globalColumn[column], column == row ? value[k] + extra : value[k]);
    }
  }

  /// The same for the scaled matrix.
  template <class Visit>
  void forEach(int row, const Visit& visit) const {
    const double own = scale[globalColumn[row]];
    forEachUnscaled(row, [&](int column, double entry) { visit(column, entry * own * scale[column]); });
  }
};

/// Sets D so that the diagonal is in [1, 4). False if an entry of it is not positive and finite.
bool scaleToUnitDiagonal(const Ranks& ranks, ScaledRows& matrix);

/// Sets D so that the largest entry of each row is near 1. False if a row is zero or not finite.
bool equilibrate(const Ranks& ranks, ScaledRows& matrix);

}  // namespace epic::detail
