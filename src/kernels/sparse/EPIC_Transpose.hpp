// The transpose of one rank's rows, on the host.
#pragma once

#include <numeric>
#include <vector>

#include "EPIC_SparseRows.hpp"
#include "EPIC_TileEntries.hpp"

namespace epic::detail::EPIC_NODE {

/// It has a row for each place in the vectors of the original, ghosts included.
class Transpose {
 public:
  SparseRows<double> rows;

  // Each thread reads all of the source and picks out its own rows, so that none needs counts of its own.
  explicit Transpose(const SparseRows<double>& source)
      : columns_(source.starts.back() - source.starts.front()),
        values_(source.starts.back() - source.starts.front()) {
    const auto forEachEntryIn = [&](IndexRange range, const auto& visit) {
      for (int row = 0; row < source.rows(); ++row) {
        for (std::size_t k = source.starts[row]; k < source.starts[row + 1]; ++k) {
          const int place = source.place(k);
          if (range.first <= place && place < range.last) visit(place, row, k);
        }
      }
    };
    rows.starts = largeVector<std::size_t>(source.vectorLength + 1);
    forEachRange(source.vectorLength, [&](IndexRange range) {
      forEachEntryIn(range, [&](int place, int /*row*/, std::size_t /*k*/) { ++rows.starts[place + 1]; });
    });
    std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());

    int* columns = columns_.append(rows.starts.back());
    double* values = values_.append(rows.starts.back());
    std::vector<std::size_t> next = rows.starts;
    forEachRange(source.vectorLength, [&](IndexRange range) {
      forEachEntryIn(range, [&](int place, int row, std::size_t k) {
        columns[next[place]] = row;
        values[next[place]++] = source.values[k];
      });
    });
    rows.columns = columns;
    rows.values = values;
    rows.vectorLength = paddedRows(source.rows());
  }

 private:
  GrowingArray<int> columns_;
  GrowingArray<double> values_;
};

}  // namespace epic::detail::EPIC_NODE
