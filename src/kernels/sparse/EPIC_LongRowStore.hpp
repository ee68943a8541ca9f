// Takes the long rows out of the tiles of a matrix for a GPU, where one thread would keep all others waiting.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "EPIC_TileEntries.hpp"

namespace epic::detail::EPIC_NODE {

/// The long rows of one chunk, compressed.
template <class Scalar>
class LongRowStore {
 public:
  struct Row {
    int number;
    int length;
  };

  std::vector<Row> rows;
  std::vector<int> columns;
  std::vector<Scalar> values;

  /// A thread may take about twice its share of the entries, which the others' waiting hides.
  static int longestForThread(std::size_t entries) {
    constexpr std::size_t least = 32;
    constexpr std::size_t threadsOfGpu = 1U << 17U;
    return static_cast<int>(std::max(least, 2 * entries / threadsOfGpu));
  }

  /// Another thread adds up the pieces, so they are no more than they are long.
  static int pieceCount(int length, int longest) {
    return std::min((2 * length + longest - 1) / longest, static_cast<int>(std::sqrt(length)));
  }

  /// Leaves the rows that are longer than `longest` empty. The tile starts at row `first`.
  void takeFrom(TileEntries<Scalar>& entries, int first, int longest) {
    int kept = 0;
    for (int row = 0; row < tileRows; ++row) {
      const int start = std::exchange(entries.starts[row], kept);
      const int end = entries.starts[row + 1];
      const auto ownColumns = entries.columns.begin();
      const auto ownValues = entries.values.begin();
      if (end - start > longest) {
        rows.push_back({first + row, end - start});
        columns.insert(columns.end(), ownColumns + start, ownColumns + end);
        values.insert(values.end(), ownValues + start, ownValues + end);
        continue;
      }
      if (kept < start) {
        std::copy(ownColumns + start, ownColumns + end, ownColumns + kept);
        std::copy(ownValues + start, ownValues + end, ownValues + kept);
      }
      kept += end - start;
    }
    entries.starts[tileRows] = kept;
  }
};

}  // namespace epic::detail::EPIC_NODE
