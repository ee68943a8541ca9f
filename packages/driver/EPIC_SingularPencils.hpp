// The symmetric operators whose eigenvectors are the singular vectors of B.
// Part of EPIC_SingularValues.cpp's unit, so that Tpetra's headers are compiled once.
#pragma once

#include "EPIC_TpetraArrays.hpp"
#include "kernels/tpetra/EPIC_TunedOperator.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace epic::driver {

inline Teuchos::RCP<const Matrix> transposed(const Teuchos::RCP<const Matrix>& matrix) {
  const auto options = Teuchos::parameterList();
  options->set("sort", false);
  return Tpetra::RowMatrixTransposer<double>(matrix).createTranspose(options);
}

/// x ↦ Bᵀ(Bx)
class GramOperator : public Tpetra::Operator<double> {
 public:
  using Pointer = Teuchos::RCP<const Tpetra::Operator<double>>;

  /// With a null `transposed`, B applies its own.
  GramOperator(Pointer b, Pointer transposed) : b_(std::move(b)), transposed_(std::move(transposed)) {}

  MapPointer getDomainMap() const override { return b_->getDomainMap(); }
  MapPointer getRangeMap() const override { return b_->getDomainMap(); }

  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    if (between_.getNumVectors() != x.getNumVectors()) {
      between_ = Vectors(b_->getRangeMap(), x.getNumVectors());
    }
    b_->apply(x, between_);
    (transposed_ ? transposed_ : b_)
        ->apply(between_, y, transposed_ ? Teuchos::NO_TRANS : Teuchos::TRANS, alpha, beta);
  }

 private:
  Pointer b_;
  Pointer transposed_;
  mutable Vectors between_;
};

/// One long row of B fills BᵀB. That is borne while it is small, or not far above B's own entries.
inline bool hasSparseGram(const Matrix& b) {
  constexpr double fewEntries = 3e7;
  constexpr double growth = 100;
  double local = 0;
  for (int row = 0; row < static_cast<int>(detail::localSize(*b.getRowMap())); ++row) {
    local += std::pow(static_cast<double>(b.getNumEntriesInLocalRow(row)), 2);
  }
  double products = 0;
  Teuchos::reduceAll(*b.getComm(), Teuchos::REDUCE_SUM, local, Teuchos::outArg(products));
  const auto columns = static_cast<double>(b.getDomainMap()->getGlobalNumElements());
  return std::min(products, columns * columns) <=
         std::max(fewEntries, growth * static_cast<double>(b.getGlobalNumEntries()));
}

inline Teuchos::RCP<const Matrix> gramMatrix(const Matrix& b) {
  const auto gram = Teuchos::rcp(new Matrix(b.getDomainMap(), 0));
  Tpetra::MatrixMatrix::Multiply(b, true, b, false, *gram);
  return gram;
}

/// [−αI B; Bᵀ 0]. Each rank has its rows of B, and then its columns.
class AugmentedMatrix {
 public:
  AugmentedMatrix(const Matrix& b, double alpha) : left_(b.getRangeMap()), right_(b.getDomainMap()) {
    const auto offset = static_cast<Global>(left_->getGlobalNumElements());
    const auto rows = detail::localElements(*left_);
    std::vector<Global> numbers(rows.begin(), rows.end());
    for (const Global column : detail::localElements(*right_)) {
      numbers.push_back(offset + column);
    }
    const MapPointer map =
        Teuchos::rcp(new Tpetra::Map<>(sumOverRanks, Teuchos::arrayViewFromVector(numbers), 0, b.getComm()));

    // The upper triangle with half of the diagonal, plus its transpose.
    const auto local = b.getLocalMatrixHost();
    std::vector<std::size_t> lengths(numbers.size());
    for (int row = 0; row < local.numRows(); ++row) {
      lengths[row] = local.rowConst(row).length + 1;
    }
    Matrix upper(map, Teuchos::ArrayView<const std::size_t>(lengths));
    for (int row = 0; row < local.numRows(); ++row) {
      const auto entries = local.rowConst(row);
      std::vector<Global> columns{numbers[row]};
      std::vector<double> values{-alpha / 2};
      for (int k = 0; k < entries.length; ++k) {
        columns.push_back(offset + b.getColMap()->getGlobalElement(entries.colidx(k)));
        values.push_back(entries.value(k));
      }
      upper.insertGlobalValues(numbers[row], columns, values);
    }
    upper.fillComplete();
    matrix_ = Tpetra::MatrixMatrix::add(1.0, false, upper, 1.0, true, upper, map, map);
  }

  const Teuchos::RCP<const Matrix>& matrix() const { return matrix_; }
  Teuchos::RCP<const Vectors> leftPart(const Vectors& both) const { return both.offsetView(left_, 0); }
  Teuchos::RCP<const Vectors> rightPart(const Vectors& both) const {
    return both.offsetView(right_, detail::localSize(*left_));
  }

 private:
  using Global = Tpetra::Map<>::global_ordinal_type;

  MapPointer left_;
  MapPointer right_;
  Teuchos::RCP<const Matrix> matrix_;
};

}  // namespace epic::driver
