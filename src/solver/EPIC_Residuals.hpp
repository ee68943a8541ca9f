// Residuals Ax − θMx, held in a few slots from which the next step takes them.
#pragma once

#include "EPIC_SearchSpace.hpp"

namespace epic::detail {

template <class Number>
struct Measurement {
  Number value = 0;
  /// ‖r‖₂, √(rᴴMr) where it was asked for, and ‖Mx‖₂, with xᴴMx = 1.
  Number norm = std::numeric_limits<Number>::quiet_NaN();
  Number massNorm = std::numeric_limits<Number>::quiet_NaN();
  Number mass = 1;

  /// In the units of the eigenvalue, whatever those of A and M.
  Number distance() const { return norm / mass; }
};

template <class Scalar>
class Residuals {
 public:
  using Number = Real<Scalar>;

  struct Options {
    Products products = Products::Stored;
    bool massNorm = false;
    /// The constraints' multipliers are left in the residual while they are below this.
    Number negligible = 0;
  };

  Residuals(Operators<Scalar>& operators, SearchSpace<Scalar>& space);

  int slots() const { return static_cast<int>(norms_.size()); }

  /// Puts the residuals of these Ritz pairs in the slots from `firstSlot` on.
  std::vector<Measurement<Number>> measure(const std::vector<int>& pairs, int firstSlot,
                                           const Options& options);
  /// Puts the residual of any vector in the first slot, with no all-reduce. Its norm is taken to be about
  /// that of the residual which it replaces.
  void replaceFirst(const Matrix<Scalar>& coordinates, Number value);
  void move(int from, int to);

  /// The rounding in the residual of a Ritz pair, as a `distance`: no iteration gets much below it.
  Number noise(int pair);

  /// Puts T times each of the first slots, scaled to keep clear of overflow, in the tail of the space.
  /// Returns the factors that undo the scaling.
  std::vector<Number> precondition(int count);
  /// While set, the identity stands in for T.
  void skipPreconditioner(bool skip) { skipsPreconditioner_ = skip; }

  /// Frees the slots for good.
  void release() { block_.release(); }

 private:
  Columns multiply(const Matrix<Scalar>& coordinates, const std::vector<Number>& values,
                   const Options& options, Columns ax);
  void formWithoutNorm(const Matrix<Scalar>& coordinates, Number value, Products products, Columns target);
  void addMassNorms(Columns residuals, std::vector<Measurement<Number>>& measurements);

  Operators<Scalar>& operators_;
  BlockAlgebra<Scalar>& algebra_;
  SearchSpace<Scalar>& space_;
  /// The slots, and two columns for `noise`.
  OwnedBlock<Scalar> block_;
  std::vector<Number> norms_;
  bool skipsPreconditioner_ = false;
};

}  // namespace epic::detail
