// A small dense matrix that every rank holds whole.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace epic::detail {

/// Column-major with no padding, and a plain value: unlike Teuchos::SerialDenseMatrix it is never a view.
template <class Scalar>
class Matrix {
 public:
  using value_type = Scalar;

  Matrix() = default;
  Matrix(int rows, int cols) : rows_(rows), cols_(cols), values_(static_cast<std::size_t>(rows) * cols) {}

  static Matrix identity(int order) {
    Matrix result(order, order);
    for (int i = 0; i < order; ++i) result(i, i) = Scalar(1);
    return result;
  }

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  std::size_t size() const { return values_.size(); }
  Scalar* data() { return values_.data(); }
  const Scalar* data() const { return values_.data(); }
  Scalar& operator()(int row, int col) { return values_[offset(row, col)]; }
  const Scalar& operator()(int row, int col) const { return values_[offset(row, col)]; }

  Matrix block(int row, int col, int rows, int cols) const {
    Matrix result(rows, cols);
    for (int j = 0; j < cols; ++j) {
      std::copy_n(data() + offset(row, col + j), rows, result.data() + result.offset(0, j));
    }
    return result;
  }

  void setBlock(int row, int col, const Matrix& source) {
    for (int j = 0; j < source.cols_; ++j) {
      std::copy_n(source.data() + source.offset(0, j), source.rows_, data() + offset(row, col + j));
    }
  }

  Matrix columns(int first, int count) const { return block(0, first, rows_, count); }

  Matrix columns(const std::vector<int>& indices) const {
    Matrix result(rows_, static_cast<int>(indices.size()));
    for (int j = 0; j < result.cols_; ++j) result.setBlock(0, j, columns(indices[j], 1));
    return result;
  }

  /// The same entries in a matrix of another shape, cut or padded with zeros.
  Matrix resized(int rows, int cols) const {
    Matrix result(rows, cols);
    result.setBlock(0, 0, block(0, 0, std::min(rows, rows_), std::min(cols, cols_)));
    return result;
  }

 private:
  std::size_t offset(int row, int col) const { return static_cast<std::size_t>(col) * rows_ + row; }

  int rows_ = 0;
  int cols_ = 0;
  std::vector<Scalar> values_;
};

}  // namespace epic::detail
