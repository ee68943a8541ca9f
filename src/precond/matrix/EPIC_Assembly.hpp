// Tpetra matrices from rows that are made on the host. All maps are numbered consecutively from zero.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

using Vectors = tpetra::MultiVector<double>;

class RowAssembler {
 public:
  /// The global number of each column that add() may name.
  explicit RowAssembler(std::vector<long long> globalColumns) : globalColumns_(std::move(globalColumns)) {}

  void reserve(std::size_t entries);
  /// A row names each global column once at most.
  void add(int column, double value) {
    columns_.push_back(column);
    values_.push_back(value);
  }
  void endRow() { starts_.push_back(columns_.size()); }

  /// Collective. Each rank's own columns come first, as in a WorkingPencil.
  MatrixPointer<double> finish(const MapPointer& rows, const MapPointer& domain) const;

 private:
  std::vector<long long> globalColumns_;
  std::vector<std::size_t> starts_{0};
  std::vector<int> columns_;
  std::vector<double> values_;
};

/// Collective. So many rows on this rank.
MapPointer mapOfRows(std::size_t rows, const tpetra::Map& sameRanks);

/// The global number of this rank's first row, or 0 if it has none.
long long firstRowOf(const tpetra::Map& map);

std::vector<long long> globalNumbers(const tpetra::Map& map);

/// Collective. From a number for each row of a square matrix to one for each of its local columns.
std::vector<long long> ofColumns(const std::vector<long long>& ofRows,
                                 const tpetra::CrsMatrix<double>& matrix);

}  // namespace epic::detail::EPIC_NODE
