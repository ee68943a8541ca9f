// A Hermitian matrix as a real symmetric one in double precision.
#pragma once

#include <complex>
#include <vector>

#include "support/EPIC_CsrRows.hpp"
#include "support/EPIC_Scalar.hpp"

namespace epic::detail {

/// An entry a + ib becomes the block [a −b; b a]. That doubles the order and each eigenvalue's multiplicity,
/// and a complex vector as it lies in memory is the real one.
template <class Scalar>
class RealForm {
 public:
  static constexpr int parts = partsOf<Scalar>;

  void setPattern(const CsrPattern& pattern) {
    pattern_ = &pattern;
    if constexpr (isComplex<Scalar>) {
      columns_.reserve(parts * parts * pattern.entries());
      for (int row = 0; row < parts * pattern.rows(); ++row) {
        for (std::size_t k = pattern.start[row / parts]; k < pattern.start[row / parts + 1]; ++k) {
          columns_.insert(columns_.end(), {parts * pattern.column[k], parts * pattern.column[k] + 1});
        }
        doubled_.start.push_back(columns_.size());
      }
      doubled_.column = columns_.data();
      pattern_ = &doubled_;
    }
  }

  void setRows(const CsrRows<Scalar>& rows, const double* addedDiagonal) {
    setPattern(rows);
    added_ = addedDiagonal;
    if constexpr (std::is_same_v<Scalar, double>) {
      values_ = rows.value;
    } else {
      copyValues(rows);
      values_ = copiedValues_.data();
    }
    if (isComplex<Scalar> && addedDiagonal != nullptr) {
      for (int row = 0; row < parts * rows.rows(); ++row) copiedAdded_.push_back(addedDiagonal[row / parts]);
      added_ = copiedAdded_.data();
    }
  }

  const CsrPattern& pattern() const { return *pattern_; }
  const double* values() const { return values_; }
  const double* addedDiagonal() const { return added_; }

 private:
  void copyValues(const CsrRows<Scalar>& rows) {
    copiedValues_.reserve(pattern_->entries());
    for (int row = 0; row < parts * rows.rows(); ++row) {
      for (std::size_t k = rows.start[row / parts]; k < rows.start[row / parts + 1]; ++k) {
        const double a = std::real(rows.value[k]);
        const double b = rows.column[k] == row / parts ? 0 : std::imag(rows.value[k]);
        copiedValues_.push_back(row % parts == 0 ? a : b);
        if (isComplex<Scalar>) copiedValues_.push_back(row % parts == 0 ? -b : a);
      }
    }
  }

  const CsrPattern* pattern_ = nullptr;
  const double* values_ = nullptr;
  const double* added_ = nullptr;
  CsrPattern doubled_;
  std::vector<int> columns_;
  std::vector<double> copiedValues_, copiedAdded_;
};

}  // namespace epic::detail
