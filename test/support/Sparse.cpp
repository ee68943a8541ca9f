#include "Sparse.hpp"

#include <algorithm>
#include <cmath>

namespace epic::test {
namespace {

void addEdge(Sparse& matrix, int from, int to, double weight) {
  matrix.entries.insert(matrix.entries.end(),
                        {{from, from, weight}, {to, to, weight}, {from, to, -weight}, {to, from, -weight}});
}

double lineEigenvalue(int index, int points, Boundary boundary) {
  const double pi = std::acos(-1.0);
  double angle = pi * index / points;
  if (boundary == Boundary::Periodic) angle *= 2;
  if (boundary == Boundary::Fixed) angle = pi * (index + 1) / (points + 1);
  return std::pow(2 * std::sin(angle / 2), 2);
}

}  // namespace

Sparse toSparse(const Dense& matrix) {
  Sparse result{matrix.rows(), {}};
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) {
      if (matrix(i, j) != 0.0) result.entries.push_back({i, j, matrix(i, j)});
    }
  }
  return result;
}

Dense toDense(const Sparse& matrix) {
  Dense result(matrix.order, matrix.order);
  for (const auto& entry : matrix.entries) result(entry.row, entry.col) += entry.value;
  return result;
}

Dense operator*(const Sparse& matrix, const Dense& vectors) {
  Dense result(matrix.order, vectors.cols());
  for (int j = 0; j < vectors.cols(); ++j) {
    for (const auto& entry : matrix.entries) result(entry.row, j) += entry.value * vectors(entry.col, j);
  }
  return result;
}

Sparse operator*(double factor, Sparse matrix) {
  for (auto& entry : matrix.entries) entry.value *= factor;
  return matrix;
}

Sparse operator+(Sparse left, const Sparse& right) {
  left.entries.insert(left.entries.end(), right.entries.begin(), right.entries.end());
  return left;
}

double rowSumNorm(const Sparse& matrix) {
  std::vector<double> sums(matrix.order);
  for (const auto& entry : matrix.entries) sums[entry.row] += std::abs(entry.value);
  return *std::max_element(sums.begin(), sums.end());
}

Sparse diagonal(const std::vector<double>& values) {
  Sparse result{static_cast<int>(values.size()), {}};
  for (int i = 0; i < result.order; ++i) result.entries.push_back({i, i, values[i]});
  return result;
}

Sparse identity(int order) {
  return diagonal(std::vector<double>(order, 1.0));
}

Sparse tridiagonal(int order, double below, double middle, double above) {
  Sparse result = middle * identity(order);
  for (int i = 1; i < order; ++i) {
    result.entries.insert(result.entries.end(), {{i, i - 1, below}, {i - 1, i, above}});
  }
  return result;
}

Sparse blockDiagonal(const std::vector<Sparse>& blocks) {
  Sparse result;
  for (const Sparse& block : blocks) {
    for (const auto& entry : block.entries) {
      result.entries.push_back({entry.row + result.order, entry.col + result.order, entry.value});
    }
    result.order += block.order;
  }
  return result;
}

Sparse jacobi(const Sparse& matrix) {
  std::vector<double> values(matrix.order);
  for (const auto& entry : matrix.entries) {
    if (entry.row == entry.col) values[entry.row] += entry.value.real();
  }
  for (double& value : values) value = value == 0 ? 1 : 1 / value;
  return diagonal(values);
}

Sparse weightedPath(const std::vector<double>& weights) {
  Sparse result{static_cast<int>(weights.size()) + 1, {}};
  for (int i = 1; i < result.order; ++i) addEdge(result, i - 1, i, weights[i - 1]);
  return result;
}

Sparse laplacian(const std::vector<int>& sides, Boundary boundary) {
  Sparse result{1, {}};
  for (const int side : sides) result.order *= side;
  int stride = 1;
  for (const int side : sides) {
    for (int point = 0; point < result.order; ++point) {
      if (point / stride % side > 0) {
        addEdge(result, point - stride, point, 1);
        continue;
      }
      const int opposite = point + (side - 1) * stride;
      if (boundary == Boundary::Periodic) addEdge(result, point, opposite, 1);
      if (boundary == Boundary::Fixed) {
        result.entries.insert(result.entries.end(), {{point, point, 1.0}, {opposite, opposite, 1.0}});
      }
    }
    stride *= side;
  }
  return result;
}

std::vector<double> laplacianEigenvalues(const std::vector<int>& sides, Boundary boundary) {
  std::vector<double> sums{0};
  for (const int side : sides) {
    std::vector<double> longer;
    for (const double sum : sums) {
      for (int k = 0; k < side; ++k) longer.push_back(sum + lineEigenvalue(k, side, boundary));
    }
    sums = longer;
  }
  std::sort(sums.begin(), sums.end());
  return sums;
}

}  // namespace epic::test
