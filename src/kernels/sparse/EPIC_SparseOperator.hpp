// Block products with a distributed sparse matrix. It knows no Tpetra.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "EPIC_Halo.hpp"
#include "EPIC_PackedProduct.hpp"
#include "EPIC_SlicedMatrix.hpp"
#include "kernels/dense/EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// A square matrix whose rows and columns are distributed alike. Every call is collective.
template <class Scalar>
class SparseOperator {
 public:
  SparseOperator(const SparseRows<Scalar>& rows, const HaloPlan& plan);

  SparseOperator(const SparseOperator&) = delete;
  SparseOperator& operator=(const SparseOperator&) = delete;

  /// The room that each column of x needs after its own rows.
  int ghostRows() const { return packsGhosts_ ? 0 : halo_.ghostRows(); }

  /// What a product with a typical block costs, as the bytes that could be read in that time, summed over
  /// ranks.
  double cost() const { return cost_; }

  /// y = matrix · x
  void apply(ColumnRange<Scalar> x, ColumnRange<Scalar> y);

 private:
  SlicedMatrix<Scalar> matrix_;
  /// None where the product is faster on the columns as they lie.
  std::optional<PackedProduct<Scalar>> packed_;
  bool isRenumbered_ = false;
  /// Many ghosts go straight into the packed vectors, since room in every column would outgrow the basis.
  bool packsGhosts_ = false;
  Halo<Scalar> halo_;
  KernelVariant variant_ = fastestVariant();
  double cost_ = 0;
};

/// The real parts of a square matrix's diagonal, on the host.
template <class Scalar>
std::vector<double> diagonalOf(const SparseRows<Scalar>& rows) {
  return tabulate(rows.rows(), [&](int row) {
    double sum = 0;
    for (std::size_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      if (rows.place(k) == row) sum += realPart(rows.values[k]);
    }
    return sum;
  });
}

/// A value for each owned row, followed by padding and by those of the ghosts. Collective.
std::vector<double> withGhosts(std::vector<double> owned, const HaloPlan& plan);

/// An entry that shows a Hermitian matrix not to be positive semidefinite.
struct IndefiniteEntry {
  /// Negative where there is none.
  int row = -1;
  /// Otherwise it is too large for the diagonal entries of its row and column.
  bool onDiagonal = false;
  double value = 0;
};

/// The first on this rank that the rounding of a file with 7 digits cannot explain. Collective.
template <class Scalar>
IndefiniteEntry findIndefiniteEntry(const SparseRows<Scalar>& rows, const HaloPlan& plan);

}  // namespace epic::detail::EPIC_NODE
