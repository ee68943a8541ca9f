#include "kernels/sparse/EPIC_RowOrder.hpp"

#include "KernelTesting.hpp"

namespace epic::detail {
namespace {

/// Two square grids with the 5-point stencil, and then as many nodes without entries as a grid has in a line.
struct TwoGrids {
  static constexpr int side = 120;
  static constexpr int nodes = 2 * side * side + side;

  std::vector<int> columns;
  SparsePattern pattern;

  TwoGrids(const RowOrder& numbering, int unknowns) {
    for (int row = 0; row < nodes * unknowns; ++row) {
      const int node = numbering.rowAt(row / unknowns);
      const int x = node % side;
      const int y = node / side % side;
      const auto start = static_cast<std::ptrdiff_t>(columns.size());
      for (const auto& [dx, dy] : {std::pair{0, -1}, {-1, 0}, {0, 0}, {1, 0}, {0, 1}}) {
        if (node >= 2 * side * side || std::min(x + dx, y + dy) < 0 || std::max(x + dx, y + dy) >= side)
          continue;
        for (int k = 0; k < unknowns; ++k) {
          columns.push_back(numbering.positionOf(node + dy * side + dx) * unknowns + k);
        }
      }
      std::sort(columns.begin() + start, columns.end());
      pattern.starts.push_back(columns.size());
    }
    pattern.columns = columns.data();
    pattern.vectorLength = paddedRows(nodes * unknowns);
  }
};

TEST(RowOrder, LeavesAGridAsItIs) {
  EXPECT_FALSE(findLocalOrder(TwoGrids({}, 1).pattern).renumbers());
  EXPECT_FALSE(findLocalOrder({}).renumbers());
}

TEST(RowOrder, BringsNeighboursCloseAndKeepsNodesWhole) {
  for (const int unknowns : {1, 3}) {
    const TwoGrids grids(shuffledOrder(TwoGrids::nodes), unknowns);
    const SparsePattern& pattern = grids.pattern;
    const RowOrder order = findLocalOrder(pattern);
    std::size_t far = 0;
    for (int row = 0; row < pattern.rows(); ++row) {
      ASSERT_EQ(order.rowAt(order.positionOf(row)), row);
      if (pattern.starts[row] == pattern.starts[row + 1]) continue;
      ASSERT_EQ(order.positionOf(row), order.positionOf(row - row % unknowns) + row % unknowns);
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
        const int distance = std::abs(order.positionOf(pattern.place(k)) - order.positionOf(row));
        far += distance > 10 * TwoGrids::side * unknowns ? 1 : 0;
      }
    }
    EXPECT_LT(far, grids.columns.size() / 10);
  }
}

}  // namespace
}  // namespace epic::detail
