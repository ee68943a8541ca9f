// The way from the rank that owns a row to the rank that eliminates it.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_Supernodes.hpp"
#include "direct/EPIC_Ranks.hpp"
#include "direct/EPIC_ScaledRows.hpp"

namespace epic::detail {

struct RowRoutes {
  /// Own rows, by their local numbers. Those that leave are in the order in which they are sent.
  std::vector<int> staying, leaving;
  /// The rows of other ranks, by their positions in the elimination.
  std::vector<int> arriving;
  Traffic traffic;
};

/// It does not communicate.
RowRoutes findRoutes(const Ranks& ranks, const Supernodes& shape);

/// The columns of the permuted lower triangle that this rank eliminates.
class LowerColumns {
 public:
  /// Collective. It keeps the references to the matrix and the shape.
  LowerColumns(const Ranks& ranks, const ScaledRows& own, const Supernodes& shape, const RowRoutes& routes);

  /// Calls visit(row, entry), where the column and the rows are positions in the elimination.
  template <class Visit>
  void forEach(int column, const Visit& visit) const {
    if (const int arrival = arrivalOf_[column]; arrival >= 0) {
      for (std::size_t k = start_[arrival]; k < start_[arrival + 1]; ++k) visit(rows_[k], values_[k]);
    } else {
      forEachInOwn(shape_.order[column] - firstRow_, visit);
    }
  }

 private:
  template <class Visit>
  void forEachInOwn(int ownRow, const Visit& visit) const {
    own_.forEach(ownRow, [&, column = shape_.position[firstRow_ + ownRow]](int unknown, double entry) {
      if (const int row = shape_.position[unknown]; row >= column) visit(row, entry);
    });
  }

  const ScaledRows& own_;
  const Supernodes& shape_;
  int firstRow_;
  /// For each column, its place among those that arrived, or -1.
  std::vector<int> arrivalOf_;
  std::vector<std::size_t> start_{0};
  std::vector<int> rows_;
  std::vector<double> values_;
};

}  // namespace epic::detail
