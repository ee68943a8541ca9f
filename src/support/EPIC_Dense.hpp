// Algebra on small dense matrices.
#pragma once

#include <optional>
#include <vector>

#include "EPIC_Matrix.hpp"
#include "EPIC_Scalar.hpp"

namespace epic::detail {

template <class Scalar>
struct HermitianEigenpairs {
  std::vector<Real<Scalar>> values;  ///< Ascending.
  Matrix<Scalar> vectors;
};

/// BLAS and LAPACK. Teuchos' wrappers leave out the complex routines unless Trilinos was built for them.
template <class Scalar>
class Lapack {
 public:
  /// left · right, or leftᴴ · right.
  static Matrix<Scalar> product(const Matrix<Scalar>& left, bool adjoint, const Matrix<Scalar>& right);
  /// R⁻¹ for the upper triangular R with RᴴR = matrix; nothing unless the matrix is positive definite.
  static std::optional<Matrix<Scalar>> inverseCholesky(Matrix<Scalar> matrix);
  /// Nothing if the matrix is singular.
  static std::optional<Matrix<Scalar>> inverse(Matrix<Scalar> matrix);
  /// The values are NaN if LAPACK fails.
  static HermitianEigenpairs<Scalar> eigenpairs(Matrix<Scalar> hermitian);
};

template <class Scalar>
Matrix<Scalar> operator*(const Matrix<Scalar>& left, const Matrix<Scalar>& right) {
  return Lapack<Scalar>::product(left, false, right);
}

template <class Scalar>
Matrix<Scalar> adjointTimes(const Matrix<Scalar>& left, const Matrix<Scalar>& right) {
  return Lapack<Scalar>::product(left, true, right);
}

/// leftᴴ · middle · right
template <class Scalar>
Matrix<Scalar> sandwich(const Matrix<Scalar>& left, const Matrix<Scalar>& middle,
                        const Matrix<Scalar>& right) {
  return adjointTimes(left, middle * right);
}

template <class Scalar>
Matrix<Scalar> operator*(typename Matrix<Scalar>::value_type factor, Matrix<Scalar> matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix.data()[i] *= factor;
  return matrix;
}

template <class Scalar>
Matrix<Scalar> operator+(Matrix<Scalar> left, const Matrix<Scalar>& right) {
  for (std::size_t i = 0; i < left.size(); ++i) left.data()[i] += right.data()[i];
  return left;
}

template <class Scalar>
Matrix<Scalar> operator-(Matrix<Scalar> left, const Matrix<Scalar>& right) {
  for (std::size_t i = 0; i < left.size(); ++i) left.data()[i] -= right.data()[i];
  return left;
}

template <class Scalar>
Matrix<Scalar> adjoint(const Matrix<Scalar>& matrix) {
  Matrix<Scalar> result(matrix.cols(), matrix.rows());
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) result(j, i) = conjugate(matrix(i, j));
  }
  return result;
}

template <class Scalar>
Matrix<Scalar> hermitianPart(const Matrix<Scalar>& matrix) {
  return Scalar(0.5) * (matrix + adjoint(matrix));
}

/// matrix · diag(factors)
template <class Scalar>
Matrix<Scalar> scaledColumns(Matrix<Scalar> matrix, const std::vector<Real<Scalar>>& factors) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) *= factors[j];
  }
  return matrix;
}

/// diag(factors) · matrix
template <class Scalar>
Matrix<Scalar> scaledRows(const std::vector<Real<Scalar>>& factors, Matrix<Scalar> matrix) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) *= factors[i];
  }
  return matrix;
}

/// [left right]
template <class Scalar>
Matrix<Scalar> sideBySide(const Matrix<Scalar>& left, const Matrix<Scalar>& right) {
  Matrix<Scalar> result = left.resized(std::max(left.rows(), right.rows()), left.cols() + right.cols());
  result.setBlock(0, left.cols(), right);
  return result;
}

/// [top; bottom]
template <class Scalar>
Matrix<Scalar> stacked(const Matrix<Scalar>& top, const Matrix<Scalar>& bottom) {
  Matrix<Scalar> result = top.resized(top.rows() + bottom.rows(), bottom.cols());
  result.setBlock(top.rows(), 0, bottom);
  return result;
}

/// left[:, i]ᴴ right[:, j]
template <class Scalar>
Scalar columnDot(const Matrix<Scalar>& left, int i, const Matrix<Scalar>& right, int j) {
  Scalar sum = 0;
  for (int row = 0; row < left.rows(); ++row) sum += conjugate(left(row, i)) * right(row, j);
  return sum;
}

template <class Scalar>
Real<Scalar> columnNorm(const Matrix<Scalar>& matrix, int column) {
  return std::sqrt(std::real(columnDot(matrix, column, matrix, column)));
}

template <class Scalar>
bool isFinite(const Matrix<Scalar>& matrix) {
  return std::all_of(matrix.data(), matrix.data() + matrix.size(), [](Scalar entry) {
    return std::isfinite(std::real(entry)) && std::isfinite(std::imag(entry));
  });
}

/// An orthonormal basis of the columns, by Gram–Schmidt done twice, without remainders below `negligible`.
template <class Scalar>
Matrix<Scalar> orthonormalBasis(const Matrix<Scalar>& matrix, Real<Scalar> negligible) {
  Matrix<Scalar> basis(matrix.rows(), 0);
  for (int j = 0; j < matrix.cols() && basis.cols() < matrix.rows(); ++j) {
    Matrix<Scalar> column = matrix.columns(j, 1);
    const Real<Scalar> length = columnNorm(column, 0);
    for (int pass = 0; pass < 2; ++pass) column = column - basis * adjointTimes(basis, column);
    const Real<Scalar> remainder = columnNorm(column, 0);
    if (remainder > std::max(negligible, 100 * epsilon<Scalar> * length)) {
      basis = sideBySide(basis, Scalar(1 / remainder) * column);
    }
  }
  return basis;
}

}  // namespace epic::detail
