#include "Dense.hpp"

#include <Teuchos_config.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

// Teuchos wraps the complex routines only in some builds. The last two arguments are the flags' lengths.
extern "C" {
void F77_BLAS_MANGLE(zgemm, ZGEMM)(const char*, const char*, const int*, const int*, const int*, const void*,
                                   const void*, const int*, const void*, const int*, const void*, void*,
                                   const int*, std::size_t, std::size_t);
void F77_BLAS_MANGLE(zheev, ZHEEV)(const char*, const char*, const int*, void*, const int*, double*, void*,
                                   const int*, double*, int*, std::size_t, std::size_t);
}

namespace epic::test {

Dense Dense::diagonal(const std::vector<double>& values) {
  const int order = static_cast<int>(values.size());
  Dense result(order, order);
  for (int i = 0; i < order; ++i) result(i, i) = values[i];
  return result;
}

Dense Dense::identity(int order) {
  return diagonal(std::vector<double>(order, 1.0));
}

Dense Dense::columns(int first, int count) const {
  if (first + count > cols_) throw std::out_of_range("Dense::columns: too few columns");
  Dense result(rows_, count);
  std::copy_n(data() + offset(0, first), result.values_.size(), result.data());
  return result;
}

Dense Dense::adjoint() const {
  Dense result(cols_, rows_);
  for (int j = 0; j < cols_; ++j) {
    for (int i = 0; i < rows_; ++i) result(j, i) = std::conj((*this)(i, j));
  }
  return result;
}

double Dense::columnNorm(int col) const {
  double sum = 0;
  for (int i = 0; i < rows_; ++i) sum += std::norm((*this)(i, col));
  return std::sqrt(sum);
}

double Dense::maxNorm() const {
  double largest = 0;
  for (const Complex& value : values_) {
    const double magnitude = std::abs(value);
    if (std::isnan(magnitude)) return magnitude;
    largest = std::max(largest, magnitude);
  }
  return largest;
}

Dense operator*(const Dense& left, const Dense& right) {
  if (left.cols() != right.rows()) throw std::invalid_argument("Dense product: the shapes differ");
  const int rows = left.rows();
  const int cols = right.cols();
  const int inner = left.cols();
  Dense result(rows, cols);
  if (rows == 0 || cols == 0 || inner == 0) return result;
  const Complex one = 1;
  const Complex zero = 0;
  constexpr auto gemm = F77_BLAS_MANGLE(zgemm, ZGEMM);
  gemm("N", "N", &rows, &cols, &inner, &one, left.data(), &rows, right.data(), &inner, &zero, result.data(),
       &rows, 1, 1);
  return result;
}

Dense operator*(Complex factor, Dense matrix) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) *= factor;
  }
  return matrix;
}

Dense operator+(Dense left, const Dense& right) {
  if (left.rows() != right.rows() || left.cols() != right.cols()) {
    throw std::invalid_argument("Dense sum: the shapes differ");
  }
  for (int j = 0; j < left.cols(); ++j) {
    for (int i = 0; i < left.rows(); ++i) left(i, j) += right(i, j);
  }
  return left;
}

Dense operator-(const Dense& left, const Dense& right) {
  return -1.0 * right + left;
}

Dense sideBySide(const Dense& left, const Dense& right) {
  Dense result(left.rows(), left.cols() + right.cols());
  const std::ptrdiff_t rows = left.rows();
  std::copy_n(right.data(), rows * right.cols(), std::copy_n(left.data(), rows * left.cols(), result.data()));
  return result;
}

Dense congruent(const Dense& matrix, const Dense& basis) {
  const Dense product = basis.adjoint() * (matrix * basis);
  return 0.5 * (product + product.adjoint());
}

Dense orthonormalized(Dense matrix) {
  for (int j = 0; j < matrix.cols(); ++j) {
    const Dense done = matrix.columns(0, j);
    Dense column = matrix.columns(j, 1);
    for (int pass = 0; pass < 2; ++pass) column = column - done * (column.adjoint() * done).adjoint();
    const double length = column.columnNorm(0);
    for (int i = 0; i < matrix.rows(); ++i) matrix(i, j) = column(i, 0) / length;
  }
  return matrix;
}

Eigenpairs eigenpairs(Dense hermitian) {
  const int order = hermitian.rows();
  if (order == 0) return {};
  const int workSize = 34 * order;
  std::vector<double> values(order);
  std::vector<Complex> work(workSize);
  std::vector<double> realWork(workSize);
  int info = 0;
  constexpr auto heev = F77_BLAS_MANGLE(zheev, ZHEEV);
  heev("V", "L", &order, hermitian.data(), &order, values.data(), work.data(), &workSize, realWork.data(),
       &info, 1, 1);
  if (info != 0) throw std::runtime_error("zheev failed");
  return {values, hermitian};
}

}  // namespace epic::test
