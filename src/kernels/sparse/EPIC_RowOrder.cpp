#include "EPIC_RowOrder.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "kernels/EPIC_Simd.hpp"

namespace epic::detail {
namespace {

/// A second-level cache of 256 KiB, for vectors with 32 bytes in a row.
class CacheModel {
 public:
  static constexpr int rowsPerLine = 2;
  static constexpr int lines = 4096;

  /// A line that follows one in the cache is no miss, since the processor fetches ahead.
  bool misses(int position) {
    const unsigned line = position / rowsPerLine + 1;
    const bool found = held_[line % lines] == line || held_[(line - 1) % lines] == line - 1;
    held_[line % lines] = line;
    return !found;
  }

 private:
  std::vector<unsigned> held_ = std::vector<unsigned>(lines, 0);
};

// From a few runs of rows. The first half of each only fills the cache.
double missesPerRow(const SparsePattern& pattern, const RowOrder& order) {
  constexpr int runs = 6;
  constexpr int runRows = 2048;
  CacheModel cache;
  double misses = 0;
  for (std::int64_t run = 0; run < runs; ++run) {
    const auto first = static_cast<int>((pattern.rows() - runRows) * (2 * run + 1) / runs / 2);
    for (int i = 0; i < runRows; ++i) {
      const int row = order.rowAt(first + i);
      int missed = 0;
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
        missed += cache.misses(order.positionOf(pattern.place(k))) ? 1 : 0;
      }
      if (2 * i >= runRows) misses += missed;
    }
  }
  return 2 * misses / (runs * runRows);
}

/// Runs of rows that begin and end at nearly the same columns, as the unknowns of a node do, and which of
/// those runs are coupled. Ghosts are left out.
struct NodeGraph {
  std::vector<int> firstRows;
  std::vector<std::size_t> starts{0};
  std::vector<int> neighbours;

  explicit NodeGraph(const SparsePattern& pattern) {
    std::vector<int> nodeOf(pattern.rows());
    for (int row = 0; row < pattern.rows(); ++row) {
      if (row == 0 || !continuesNode(pattern, row)) firstRows.push_back(row);
      nodeOf[row] = static_cast<int>(firstRows.size()) - 1;
    }
    firstRows.push_back(pattern.rows());
    reserveLarge(neighbours, pattern.starts.back() - pattern.starts.front());
    for (int node = 0; node < nodes(); ++node) {
      int previous = node;
      for (int row = firstRows[node]; row < firstRows[node + 1]; row += mostUnknowns) {
        for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
          const int place = pattern.place(k);
          if (place >= pattern.rows() || nodeOf[place] == previous) continue;
          previous = nodeOf[place];
          neighbours.push_back(previous);
        }
      }
      starts.push_back(neighbours.size());
    }
  }

  int nodes() const { return static_cast<int>(firstRows.size()) - 1; }

 private:
  /// Three translations and three rotations.
  static constexpr int mostUnknowns = 6;

  static bool continuesNode(const SparsePattern& pattern, int row) {
    const std::size_t before = pattern.starts[row - 1];
    const std::size_t start = pattern.starts[row];
    const std::size_t end = pattern.starts[row + 1];
    if (before == start || start == end) return false;
    const int* columns = pattern.columns;
    return std::abs(columns[start] - columns[before]) < mostUnknowns &&
           std::abs(columns[end - 1] - columns[start - 1]) < mostUnknowns;
  }
};

std::vector<int> breadthFirst(const NodeGraph& graph) {
  constexpr std::size_t lead = 8;
  std::vector<int> queue(graph.nodes() + 1);
  std::vector<std::uint8_t> isNew(graph.nodes(), 1);
  std::size_t done = 0;
  std::size_t found = 0;
  for (int root = 0; root < graph.nodes(); ++root) {
    queue[found] = root;
    found += std::exchange(isNew[root], 0);
    for (; done < found; ++done) {
      if (done + lead < found) prefetch(graph.neighbours.data() + graph.starts[queue[done + lead]], 1);
      for (std::size_t k = graph.starts[queue[done]], end = graph.starts[queue[done] + 1]; k < end; ++k) {
        queue[found] = graph.neighbours[k];
        found += std::exchange(isNew[graph.neighbours[k]], 0);
      }
    }
  }
  queue.pop_back();
  return queue;
}

RowOrder orderOfRows(const NodeGraph& graph, const std::vector<int>& nodes) {
  std::vector<int> rows;
  rows.reserve(graph.firstRows.back());
  for (const int node : nodes) {
    for (int row = graph.firstRows[node]; row < graph.firstRows[node + 1]; ++row) rows.push_back(row);
  }
  return RowOrder(std::move(rows));
}

}  // namespace

RowOrder::RowOrder(std::vector<int> rows)
    : rows_(std::move(rows)), positions_(paddedRows(static_cast<int>(rows_.size()))) {
  std::iota(positions_.begin(), positions_.end(), 0);
  for (std::size_t position = 0; position < rows_.size(); ++position) {
    positions_[rows_[position]] = static_cast<int>(position);
  }
}

RowOrder findLocalOrder(const SparsePattern& pattern) {
  // Packing and unpacking in another order miss once each for a row, but can fetch ahead.
  constexpr double missesOfMoving = 1;
  if (pattern.rows() <= CacheModel::lines * CacheModel::rowsPerLine) return {};
  const double given = missesPerRow(pattern, {});
  if (given <= missesOfMoving) return {};
  const NodeGraph graph(pattern);
  RowOrder order = orderOfRows(graph, breadthFirst(graph));
  if (missesPerRow(pattern, order) + missesOfMoving > given) return {};
  return order;
}

}  // namespace epic::detail
