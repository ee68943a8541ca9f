#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "Graphs.hpp"
#include "LocalRows.hpp"
#include "direct/EPIC_Cholesky.hpp"

namespace epic::test {
namespace {

using detail::Cholesky;

bool isDefinite(const Sparse& matrix, double leastPivot = 0, double boost = 0) {
  const LocalRows rows(matrix);
  return Cholesky<double>(rows, minimumDegreeOrdering(rows).order).factor(rows, leastPivot, boost);
}

/// Solves in place, in a block with a padded stride, for a known X.
double solveError(const Sparse& matrix, const std::vector<int>& order, int columns) {
  Dense x(matrix.order, columns);
  for (int k = 0; k < matrix.order * columns; ++k) x.data()[k] = std::sin(1.0 + k * 0.7);
  const Dense b = matrix * x;
  const std::size_t stride = matrix.order + 3;
  std::vector<double> block(stride * columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < matrix.order; ++i) block[j * stride + i] = b(i, j).real();
  }
  const LocalRows rows(matrix);
  Cholesky<double> cholesky(rows, order);
  EXPECT_TRUE(cholesky.factor(rows));
  cholesky.solve(columns, block.data(), stride, block.data(), stride);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < matrix.order; ++i) x(i, j) -= block[j * stride + i];
  }
  return x.maxNorm();
}

TEST(Cholesky, SolvesForEveryShapeOfGraphAndWidth) {
  const std::vector<Sparse> matrices{identity(1),
                                     diagonal({3, 1, 2}),
                                     laplacian({40}),
                                     laplacian({12, 11, 13}),
                                     blockDiagonal({laplacian({9, 7}), identity(2), laplacian({5})}),
                                     withUnknownsPerNode(laplacian({8, 9}), 3),
                                     randomGraph(700, 4) + identity(700)};
  for (const Sparse& matrix : matrices) {
    const std::vector<int> order = minimumDegreeOrdering(LocalRows(matrix)).order;
    for (const int columns : {1, 2, 7}) EXPECT_LT(solveError(matrix, order, columns), 1e-11) << matrix.order;
  }
}

TEST(Cholesky, SolvesInAnyOrderOfElimination) {
  const Sparse matrix = laplacian({9, 10});
  std::vector<int> order(matrix.order);
  std::iota(order.begin(), order.end(), 0);
  std::mt19937 generator(2);
  for (int trial = 0; trial < 20; ++trial) {
    EXPECT_LT(solveError(matrix, order, 3), 1e-12);
    std::shuffle(order.begin(), order.end(), generator);
  }
}

TEST(Cholesky, SucceedsExactlyForShiftsBelowTheLeastEigenvalue) {
  const double least = laplacianEigenvalues({15, 14}).front();
  EXPECT_TRUE(isDefinite(laplacian({15, 14}) + (-least * (1 - 1e-8)) * identity(210)));
  EXPECT_FALSE(isDefinite(laplacian({15, 14}) + (-least * (1 + 1e-8)) * identity(210)));
}

TEST(Cholesky, RefusesASingularMatrixUntilItsDiagonalIsRaised) {
  const Sparse singular = laplacian({15, 14}, Boundary::Free);
  EXPECT_FALSE(isDefinite(singular, 1e-11));
  EXPECT_TRUE(isDefinite(singular, 1e-11, 1e-8));
}

TEST(Cholesky, CountsTheEntriesOfAFactorWithNoFill) {
  EXPECT_EQ(minimumDegreeOrdering(LocalRows(laplacian({100}))).size.entries, 199);
}

}  // namespace
}  // namespace epic::test
