// The direct solver, for Tpetra's matrices and blocks.
#pragma once

#include <optional>

#include "direct/EPIC_Factorization.hpp"
#include "precond/matrix/EPIC_TpetraRows.hpp"

namespace epic::detail::EPIC_NODE {

/// Every call is collective, and ends alike on all ranks. The matrices have one pattern, in the form of a
/// WorkingPencil's.
template <class Scalar>
class DirectSolver {
 public:
  using Block = tpetra::MultiVector<Scalar>;
  using Matrix = tpetra::CrsMatrix<Scalar>;

  explicit DirectSolver(bool isRealForm = false) : isRealForm_(isRealForm) {}

  /// Finds the ordering, which later factorisations keep. Empty if memory runs out.
  std::optional<FactorSize> analyse(const Matrix& matrix) {
    if (!factorization_) {
      const auto columns = localElements(*matrix.getColMap());
      factorization_.emplace(RowNumbering{matrix.getComm(), {columns.begin(), columns.end()}, isRealForm_});
      size_ = factorization_->analyse(HostRows<Scalar>(matrix));
    }
    return size_;
  }

  /// It needs analyse() to have succeeded.
  FactorOutcome factor(const Matrix& matrix, const FactorRequest& request) {
    return factorization_->factor(HostRows<Scalar>(matrix), request);
  }

  /// Raises the diagonal by this share of itself, and then puts 1 where it is zero.
  FactorOutcome factorRaised(const Matrix& matrix, FactorRequest request, double share) {
    const HostRows<Scalar> rows(matrix);
    std::vector<double> added(rows.rows());
    for (int i = 0; i < rows.rows(); ++i) {
      const double size = std::abs(rows.diagonal(i));
      added[i] = size == 0 && share > 0 ? 1 : share * size;
    }
    request.addedDiagonal = added.data();
    return factorization_->factor(rows, request);
  }

  void release() {
    if (factorization_) factorization_->release();
  }

  void forgetOrdering() { factorization_.reset(); }

  void solve(const Block& b, Block& x) {
    const auto in = b.getLocalViewHost(Tpetra::Access::ReadOnly);
    const auto out = x.getLocalViewHost(Tpetra::Access::ReadWrite);
    factorization_->solve(static_cast<int>(b.getNumVectors()), reinterpret_cast<const Scalar*>(in.data()),
                          in.stride(1), reinterpret_cast<Scalar*>(out.data()), out.stride(1));
  }

 private:
  bool isRealForm_;
  std::optional<Factorization<Scalar>> factorization_;
  std::optional<FactorSize> size_;
};

}  // namespace epic::detail::EPIC_NODE
