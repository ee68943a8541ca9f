// Small operands on the host, in the widest scalar, against which the kernels are checked.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numeric>
#include <random>
#include <vector>

#include "kernels/dense/EPIC_TallBlock.hpp"
#include "kernels/sparse/EPIC_SlicedMatrix.hpp"
#include "support/EPIC_Matrix.hpp"

namespace epic::detail {

using Exact = std::complex<double>;
using ExactMatrix = Matrix<Exact>;
using KernelScalars = testing::Types<float, double, Kokkos::complex<float>, Kokkos::complex<double>>;

template <class Scalar>
Exact widened(Scalar value) {
  if constexpr (std::is_floating_point_v<Scalar>) {
    return value;
  } else {
    return {value.real(), value.imag()};
  }
}

template <class Scalar>
Scalar narrowed(Exact value) {
  if constexpr (std::is_floating_point_v<Scalar>) {
    return static_cast<Scalar>(value.real());
  } else {
    return {static_cast<KernelReal<Scalar>>(value.real()), static_cast<KernelReal<Scalar>>(value.imag())};
  }
}

/// Entries of size up to 1 that Scalar holds exactly.
template <class Scalar>
ExactMatrix randomMatrix(int rows, int cols, unsigned seed) {
  std::minstd_rand engine(seed);
  std::uniform_real_distribution<double> uniform(-0.7, 0.7);
  ExactMatrix matrix(rows, cols);
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    matrix.data()[k] = widened(narrowed<Scalar>({uniform(engine), uniform(engine)}));
  }
  return matrix;
}

template <class Scalar>
std::vector<Scalar> valuesOf(const ExactMatrix& matrix) {
  std::vector<Scalar> values;
  for (std::size_t k = 0; k < matrix.size(); ++k) values.push_back(narrowed<Scalar>(matrix.data()[k]));
  return values;
}

template <class Scalar>
ExactMatrix matrixOf(const std::vector<Scalar>& values, int rows, int cols) {
  ExactMatrix matrix(rows, cols);
  for (std::size_t k = 0; k < matrix.size(); ++k) matrix.data()[k] = widened(values.at(k));
  return matrix;
}

template <class Scalar>
TallBlock<Scalar> blockOf(const ExactMatrix& matrix) {
  TallBlock<Scalar> block("test", matrix.rows(), 0, matrix.cols());
  for (int j = 0; j < matrix.cols(); ++j) {
    copyToDevice(valuesOf<Scalar>(matrix.columns(j, 1)).data(), matrix.rows(), block.all().column(j));
  }
  return block;
}

template <class Scalar>
ExactMatrix matrixOf(ColumnRange<Scalar> range) {
  std::vector<Scalar> values(static_cast<std::size_t>(range.rows) * range.count);
  for (int j = 0; j < range.count; ++j)
    copyToHost(range.column(j), range.rows, values.data() + j * range.rows);
  return matrixOf(values, range.rows, range.count);
}

/// c + weight · a · b
inline ExactMatrix plusProduct(ExactMatrix c, double weight, const ExactMatrix& a, const ExactMatrix& b) {
  for (int k = 0; k < a.cols(); ++k) {
    for (int i = 0; i < a.rows(); ++i) {
      if (a(i, k) == 0.0) continue;
      for (int j = 0; j < b.cols(); ++j) c(i, j) += weight * a(i, k) * b(k, j);
    }
  }
  return c;
}

inline ExactMatrix product(const ExactMatrix& a, const ExactMatrix& b) {
  return plusProduct(ExactMatrix(a.rows(), b.cols()), 1, a, b);
}

/// Within the rounding of sums of so many terms of size up to 1.
template <class Scalar>
testing::AssertionResult areClose(const ExactMatrix& actual, const ExactMatrix& expected, int terms) {
  const double tolerance =
      8 * terms * static_cast<double>(std::numeric_limits<KernelReal<Scalar>>::epsilon());
  for (int j = 0; j < expected.cols(); ++j) {
    for (int i = 0; i < expected.rows(); ++i) {
      if (std::abs(actual(i, j) - expected(i, j)) <= tolerance) continue;
      return testing::AssertionFailure()
             << "entry (" << i << ", " << j << ") is " << actual(i, j) << ", not " << expected(i, j);
    }
  }
  return testing::AssertionSuccess();
}

/// The nonzero entries of a dense matrix, with its columns `spread` apart.
template <class Scalar>
struct CompressedRows {
  std::vector<int> columns;
  std::vector<Scalar> values;
  SparseRows<Scalar> rows;

  explicit CompressedRows(const ExactMatrix& matrix, int spread = 1) {
    for (int i = 0; i < matrix.rows(); ++i) {
      for (int j = 0; j < matrix.cols(); ++j) {
        if (matrix(i, j) == 0.0) continue;
        columns.push_back(j * spread);
        values.push_back(narrowed<Scalar>(matrix(i, j)));
      }
      rows.starts.push_back(columns.size());
    }
    rows.columns = columns.data();
    rows.values = values.data();
    rows.vectorLength = paddedRows(matrix.cols() * spread);
  }
};

/// Banded in its first half, which becomes diagonals. The rest has empty, short and full rows.
template <class Scalar>
ExactMatrix mixedSparseMatrix(int rows, int cols) {
  ExactMatrix matrix = randomMatrix<Scalar>(rows, cols, 11);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < cols; ++j) {
      const bool banded = std::abs(i - j) <= 1 || std::abs(i - j) == 17;
      const bool scattered = i % 50 == 0 || (i % 7 != 0 && (i * i + 3 * j * j + i * j) % 31 < i % 4);
      if (!(i < rows / 2 ? banded : scattered)) matrix(i, j) = 0;
    }
  }
  return matrix;
}

enum class Coupling { Full, LikeDirections };

/// Nodes of mostly three unknowns, some of two or one, each coupled to a few that lie anywhere. Fully coupled
/// nodes lack an entry here and there.
template <class Scalar>
ExactMatrix nodalMatrix(int order, Coupling coupling) {
  std::vector<std::pair<int, int>> unknowns;
  for (int node = 0; static_cast<int>(unknowns.size()) < order; ++node) {
    const int directions = node % 23 == 5 ? 2 : node % 61 == 7 ? 1 : 3;
    for (int direction = 0; direction < directions; ++direction) unknowns.emplace_back(node, direction);
  }
  const ExactMatrix values = randomMatrix<Scalar>(order, order, 12);
  ExactMatrix matrix(order, order);
  std::minstd_rand engine(13);
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < order; ++j) {
      const auto [p, rowDirection] = unknowns[i];
      const auto [q, columnDirection] = unknowns[j];
      if (values(p, q).real() < 0.62) continue;
      if (coupling == Coupling::LikeDirections) {
        if (rowDirection == columnDirection) matrix(i, j) = values(q, p);
      } else if (p % 2 == 0 || engine() % 12 != 0) {
        matrix(i, j) = values(i, j);
      }
    }
  }
  return matrix;
}

/// The same pattern with three distinct values.
template <class Scalar>
ExactMatrix withFewValues(ExactMatrix matrix) {
  const ExactMatrix few = randomMatrix<Scalar>(3, 1, 14);
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (matrix.data()[k] != 0.0) matrix.data()[k] = few.data()[k % 7 % 3];
  }
  return matrix;
}

inline RowOrder shuffledOrder(int count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  std::shuffle(rows.begin(), rows.end(), std::minstd_rand(15));
  return RowOrder(rows);
}

}  // namespace epic::detail
