// A test matrix as compressed rows on one rank.
#pragma once

#include <map>
#include <vector>

#include "Sparse.hpp"
#include "support/EPIC_CsrRows.hpp"

namespace epic::test {

class LocalRows : public detail::CsrRows<double> {
 public:
  explicit LocalRows(const Sparse& matrix) {
    std::vector<std::map<int, double>> sorted(matrix.order);
    for (const Sparse::Entry& entry : matrix.entries) sorted[entry.row][entry.col] += entry.value.real();
    for (const auto& row : sorted) {
      for (const auto& [index, entry] : row) {
        columns_.push_back(index);
        values_.push_back(entry);
      }
      start.push_back(columns_.size());
    }
    column = columns_.data();
    value = values_.data();
  }
  LocalRows(const LocalRows&) = delete;
  LocalRows& operator=(const LocalRows&) = delete;

 private:
  std::vector<int> columns_;
  std::vector<double> values_;
};

}  // namespace epic::test
