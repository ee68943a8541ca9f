// Brings the pattern of a distributed matrix to the root.
#pragma once

#include <vector>

#include "direct/EPIC_Ranks.hpp"
#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// The pattern of all rows, with global columns. It is empty on the other ranks.
class WholePattern {
 public:
  WholePattern(const Ranks& ranks, const CsrPattern& own, const int* globalColumn) : pattern_(&own) {
    if (ranks.size() == 1) return;
    std::vector<int> lengths;
    std::vector<int> columns;
    ranks.together([&] {
      lengths.resize(own.rows());
      columns.resize(own.entries());
      gathered_.start.resize(ranks.isRoot() ? ranks.allRows() + 1 : 1);
    });
    for (int row = 0; row < own.rows(); ++row) lengths[row] = own.length(row);
    for (std::size_t k = 0; k < own.entries(); ++k) columns[k] = globalColumn[own.column[k]];
    lengths = ranks.gather(lengths.data(), lengths.size());
    columns_ = ranks.gather(columns.data(), columns.size());
    for (std::size_t row = 0; row < lengths.size(); ++row)
      gathered_.start[row + 1] = gathered_.start[row] + lengths[row];
    gathered_.column = columns_.data();
    pattern_ = &gathered_;
  }
  WholePattern(const WholePattern&) = delete;
  WholePattern& operator=(const WholePattern&) = delete;

  const CsrPattern& get() const { return *pattern_; }

 private:
  const CsrPattern* pattern_;
  CsrPattern gathered_;
  std::vector<int> columns_;
};

}  // namespace epic::detail
