#include <gtest/gtest.h>

#include <vector>

#include "support/EPIC_Dense.hpp"

namespace epic::detail {
namespace {

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> coupling;

  int order() const { return static_cast<int>(diagonal.size()); }

  Matrix<double> dense() const {
    Matrix<double> matrix(order(), order());
    for (int i = 0; i < order(); ++i) matrix(i, i) = diagonal[i];
    for (int i = 1; i < order(); ++i) matrix(i, i - 1) = matrix(i - 1, i) = coupling[i - 1];
    return matrix;
  }

  /// The negative pivots of T − bound·I.
  int eigenvaluesBelow(double bound) const {
    double pivot = 1;
    int count = 0;
    for (int i = 0; i < order(); ++i) {
      pivot = diagonal[i] - bound - (i > 0 ? coupling[i - 1] * coupling[i - 1] / pivot : 0);
      if (pivot < 0) ++count;
    }
    return count;
  }
};

// From the Ritz problem of a graph with many equal parts. LAPACK's dsyevd does not converge on it.
TEST(Lapack, FindsTheEigenpairsWhereDivideAndConquerFails) {
  const Tridiagonal clustered{
      {5.0,         10.0,         5.10644720548, 10.20716853,  5.10589542966, 10.208,   5.10589540682,
       10.0,        5.1058954084, 7.33102315015, 7.9825925843, 5.105895406,   10.0,     0.31,
       3.157828989, 2.248716754,  0.3,           0.3,          5.91740042,    4.695343, 5.00468119,
       0.3094,      0.3,          0.3,           5.0,          0.4,           0.4,      10.0},
      {-1.0,          -3e-13,  0.0530554015,  -3e-11,  0.0003413, 4e-09,       3e-06,
       -0.000104,     1.4e-10, -2.5300234582, -2e-10,  7e-05,     -0.06,       0.0066186,
       -2.3592250133, 0.00352, -0.006,        -0.0079, 4.628141,  -1.64453644, -0.039141,
       -0.01,         0.02,    0.1,           -0.71,   0.02,      -0.8}};
  constexpr double accuracy = 1e-12;
  const auto pairs = Lapack<double>::eigenpairs(clustered.dense());
  const Matrix<double> gram = adjointTimes(pairs.vectors, pairs.vectors);
  const Matrix<double> residuals =
      clustered.dense() * pairs.vectors - scaledColumns(pairs.vectors, pairs.values);
  const Matrix<double> departure = gram - Matrix<double>::identity(clustered.order());
  for (int j = 0; j < clustered.order(); ++j) {
    EXPECT_LE(clustered.eigenvaluesBelow(pairs.values[j] - accuracy), j);
    EXPECT_GT(clustered.eigenvaluesBelow(pairs.values[j] + accuracy), j);
    EXPECT_LT(columnNorm(residuals, j), accuracy);
    EXPECT_LT(columnNorm(departure, j), accuracy);
  }
}

}  // namespace
}  // namespace epic::detail
