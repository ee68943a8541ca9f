#include <gtest/gtest.h>

#include <cstdlib>
#include <set>

#include "Factored.hpp"
#include "LocalRows.hpp"
#include "direct/ordering/EPIC_Ordering.hpp"
#include "direct/symbolic/EPIC_TreeSplit.hpp"

namespace epic::test {
namespace {

/// By playing the elimination out.
detail::FactorSize sizeByElimination(const Sparse& matrix, const std::vector<int>& order) {
  const std::vector<int> position = detail::inversePermutation(order);
  std::vector<std::set<int>> below(matrix.order);
  for (const Sparse::Entry& entry : matrix.entries) {
    if (position[entry.row] > position[entry.col]) below[position[entry.col]].insert(position[entry.row]);
  }
  detail::FactorSize size;
  for (const std::set<int>& rows : below) {
    const auto count = static_cast<double>(rows.size());
    size.entries += count + 1;
    size.multiplyAdds += count * (count + 1) / 2;
    size.longestColumn = std::max(size.longestColumn, count + 1);
    if (!rows.empty()) below[*rows.begin()].insert(std::next(rows.begin()), rows.end());
  }
  return size;
}

TEST(Analysis, GivesTheExactSizeForAnyOrder) {
  std::mt19937 generator(2);
  for (const Sparse& matrix :
       {laplacian({9, 10}), randomGraph(120, 2),
        blockDiagonal({withUnknownsPerNode(laplacian({5, 6}), 3), identity(3), laplacian({7})})}) {
    const detail::NodeGraph graph = nodeGraph(LocalRows(matrix));
    std::vector<int> order = chooseOrdering(graph, alone()).order;
    for (int trial = 0; trial < 10; ++trial, std::shuffle(order.begin(), order.end(), generator)) {
      const detail::FactorSize size = eliminationTree(graph, order).size;
      const detail::FactorSize expected = sizeByElimination(matrix, orderOfUnknowns(graph, order));
      EXPECT_EQ(size.entries, expected.entries);
      EXPECT_EQ(size.multiplyAdds, expected.multiplyAdds);
      EXPECT_EQ(size.longestColumn, expected.longestColumn);
    }
  }
}

TEST(Analysis, FindsNoFillInAPath) {
  const DistributedRows<> rows(laplacian({100}));
  EXPECT_EQ(detail::Factorization<double>(rows.numbering).analyse(rows)->entries, 199);
}

TEST(Analysis, JoinsTheUnknownsOfANode) {
  EXPECT_EQ(nodeGraph(LocalRows(withUnknownsPerNode(laplacian({5, 6}), 3))).nodes(), 30);
}

TEST(Analysis, SharesAMeshBetweenTwoRanks) {
  const detail::NodeGraph graph = nodeGraph(LocalRows(laplacian({200, 200})));
  EXPECT_LT(splitTree(graph, chooseOrdering(graph, alone()), 2).largestShare, 0.7);
}

TEST(Analysis, LeavesTheProgramsRandomNumbersAlone) {
  const detail::NodeGraph graph = nodeGraph(LocalRows(withUnknownsPerNode(laplacian({12, 12, 12}), 3)));
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  chooseOrdering(graph, alone());
  EXPECT_EQ(std::rand(), expected);
}

}  // namespace
}  // namespace epic::test
