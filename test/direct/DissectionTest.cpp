#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "Factored.hpp"
#include "LocalRows.hpp"
#include "direct/ordering/EPIC_Dissection.hpp"
#include "direct/ordering/EPIC_Separator.hpp"
#include "direct/symbolic/EPIC_EliminationTree.hpp"
#include "support/EPIC_Threads.hpp"

namespace epic::test {
namespace {

Sparse withHub(Sparse matrix) {
  for (int row = 1; row < matrix.order; ++row) {
    matrix.entries.insert(matrix.entries.end(), {{0, row, -1}, {row, 0, -1}});
  }
  return matrix;
}

TEST(Dissection, OrdersEveryNodeOnceAndAlikeOnAnyThreads) {
  for (const Sparse& matrix :
       {laplacian({20, 20, 15}), identity(1000), withHub(identity(1000)), withHub(laplacian({40, 40})),
        randomGraph(900, 20), blockDiagonal({laplacian({30, 30}), identity(400), laplacian({700})})}) {
    const detail::NodeGraph graph = nodeGraph(LocalRows(matrix));
    std::vector<int> order = nestedDissection(graph, alone());
    const detail::HostThreads threads(5);
    EXPECT_EQ(nestedDissection(graph, alone()), order);
    std::vector<int> all(graph.nodes());
    std::iota(all.begin(), all.end(), 0);
    std::sort(order.begin(), order.end());
    EXPECT_EQ(order, all);
  }
}

TEST(Dissection, OrdersAlikeOnAnyRanks) {
  const detail::Ranks ranks(world(), 0);
  for (const Sparse& matrix : {withUnknownsPerNode(laplacian({24, 22, 20}), 2), withHub(identity(5000)),
                               blockDiagonal({laplacian({70, 70}), identity(400), laplacian({4000})})}) {
    const detail::NodeGraph graph = ranks.isRoot() ? nodeGraph(LocalRows(matrix)) : detail::NodeGraph();
    EXPECT_EQ(nestedDissection(graph, ranks), nestedDissection(graph, alone()));
  }
}

TEST(Dissection, CutsALongGridAcrossIntoEvenHalves) {
  const detail::WeightedGraph graph{nodeGraph(LocalRows(laplacian({200, 30}))).neighbours,
                                    std::vector<int>(6000, 1)};
  const std::vector<detail::Side> sides = findSeparator(graph);
  EXPECT_LE(std::count(sides.begin(), sides.end(), detail::Separator), 33);
  EXPECT_NEAR(std::count(sides.begin(), sides.end(), detail::Left), 3000, 650);
  for (int node = 0; node < graph.nodes(); ++node) {
    for (const int other : graph.neighbours[node]) {
      ASSERT_FALSE(sides[node] == detail::Left && sides[other] == detail::Right);
    }
  }
}

/// George's order of a k × k grid with nine points gives (31/4) k² log₂ k entries, and five points need
/// fewer.
TEST(Dissection, FillsAGridFarLessThanGeorgesBound) {
  const detail::NodeGraph graph = nodeGraph(LocalRows(laplacian({128, 128})));
  EXPECT_LT(eliminationTree(graph, nestedDissection(graph, alone())).size.entries,
            0.5 * 7.75 * 128 * 128 * 7);
}

}  // namespace
}  // namespace epic::test
