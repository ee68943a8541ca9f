// Dense algebra for checking answers. It shares no code with the library, and is always complex double.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace epic::test {

using Complex = std::complex<double>;

/// Column-major.
class Dense {
 public:
  Dense() = default;
  Dense(int rows, int cols) : rows_(rows), cols_(cols), values_(static_cast<std::size_t>(rows) * cols) {}

  static Dense diagonal(const std::vector<double>& values);
  static Dense identity(int order);

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  Complex* data() { return values_.data(); }
  const Complex* data() const { return values_.data(); }
  Complex& operator()(int row, int col) { return values_[offset(row, col)]; }
  const Complex& operator()(int row, int col) const { return values_[offset(row, col)]; }
  bool operator==(const Dense& other) const { return rows_ == other.rows_ && values_ == other.values_; }

  Dense columns(int first, int count) const;
  Dense adjoint() const;
  double columnNorm(int col) const;
  /// The largest magnitude of an entry, or NaN if there is one.
  double maxNorm() const;

 private:
  std::size_t offset(int row, int col) const { return static_cast<std::size_t>(col) * rows_ + row; }

  int rows_ = 0;
  int cols_ = 0;
  std::vector<Complex> values_;
};

Dense operator*(const Dense& left, const Dense& right);
Dense operator*(Complex factor, Dense matrix);
Dense operator+(Dense left, const Dense& right);
Dense operator-(const Dense& left, const Dense& right);
Dense sideBySide(const Dense& left, const Dense& right);
/// basisᴴ · matrix · basis, exactly Hermitian.
Dense congruent(const Dense& matrix, const Dense& basis);
/// Gram–Schmidt, done twice. The columns must be independent.
Dense orthonormalized(Dense matrix);

struct Eigenpairs {
  std::vector<double> values;
  Dense vectors;
};

/// By LAPACK, ascending. A real matrix has real vectors.
Eigenpairs eigenpairs(Dense hermitian);

}  // namespace epic::test
