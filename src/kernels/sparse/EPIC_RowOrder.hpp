// A renumbering of one rank's rows that keeps what a product reads in cache.
#pragma once

#include <vector>

#include "EPIC_SparseRows.hpp"

namespace epic::detail {

/// The position of each owned row in the packed vectors. Padding and ghosts stay where they are.
class RowOrder {
 public:
  /// Every row stays.
  RowOrder() = default;
  /// The row at each position.
  explicit RowOrder(std::vector<int> rows);

  bool renumbers() const { return !rows_.empty(); }
  int rowAt(int position) const {
    return position < static_cast<int>(rows_.size()) ? rows_[position] : position;
  }
  int positionOf(int place) const {
    return place < static_cast<int>(positions_.size()) ? positions_[place] : place;
  }
  /// Up to the end of the last tile. Empty where every row stays.
  const std::vector<int>& positions() const { return positions_; }

 private:
  std::vector<int> rows_;
  std::vector<int> positions_;
};

/// For a square matrix. It renumbers only where that saves more cache misses than moving the vectors costs,
/// and keeps the unknowns of a node together.
RowOrder findLocalOrder(const SparsePattern& pattern);

}  // namespace epic::detail
