// Residuals Ax − θMx, held in a few slots from which the next step takes them.
#pragma once

#include <numeric>
#include <vector>

#include "EPIC_SearchSpace.hpp"
#include "solver/verify/EPIC_Measurement.hpp"

namespace epic::detail {

inline std::vector<int> indexRange(int first, int end) {
  std::vector<int> indices(end - first);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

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

  /// Overwrites the tail of the space.
  std::vector<Rounding<Number>> rounding(const std::vector<int>& pairs);
  /// Rounding::value of these vectors, or only that of the value itself where the entries cannot be read.
  std::vector<Number> valueRounding(Columns vectors, const std::vector<Number>& values);

  /// Solves the rows that a penalty pins, in the leading Ritz vectors of a space that has just been
  /// compressed. An error there has no energy, so no step sees it, but it can be most of the residual.
  void relaxPinnedRows(int count);
  /// Takes T times its residual from each of those vectors, and leaves the pencil out of date.
  void subtractCorrections(int count);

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
  void addRounding(const std::vector<int>& pairs, Columns work, std::vector<Rounding<Number>>& result);
  void formWithoutNorm(const Matrix<Scalar>& coordinates, const std::vector<Number>& values,
                       Products products, Columns target);
  ResidualNorms<Scalar> formResiduals(Columns ax, Columns mx, const std::vector<Number>& values);
  template <class Correct>
  void correctLeadingVectors(int count, const Correct& correct);
  void addMassNorms(Columns residuals, std::vector<Measurement<Number>>& measurements);

  Operators<Scalar>& operators_;
  BlockAlgebra<Scalar>& algebra_;
  SearchSpace<Scalar>& space_;
  /// The slots, and two columns for `rounding`.
  OwnedBlock<Scalar> block_;
  std::vector<Number> norms_;
  bool skipsPreconditioner_ = false;
};

}  // namespace epic::detail
