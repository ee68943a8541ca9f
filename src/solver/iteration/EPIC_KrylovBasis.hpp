// The Lanczos relation A V = V H + v bᵀ, with thick restarts.
//
// V and the next vector v are orthonormal, and orthogonal to the columns that lie before them in the block.
// Where M is only the inner product, that is M-orthonormal.
#pragma once

#include <vector>

#include "solver/subspace/EPIC_Operators.hpp"
#include "support/EPIC_Dense.hpp"

namespace epic::detail {

template <class Scalar>
class KrylovBasis {
 public:
  using Number = Real<Scalar>;

  /// The eigenpairs of H, ascending, and the norm of each Ritz pair's residual, with a sign.
  struct Ritz {
    std::vector<Number> values;
    Matrix<Number> vectors;
    std::vector<Number> residuals;
  };

  /// It works on A / `unit`, so that no square overflows, and gives values in A's own units. With `inverts`,
  /// T M takes the place of A.
  KrylovBasis(Operators<Scalar>& operators, Columns block, Number unit, bool inverts);

  int size() const { return projected_.rows(); }
  /// The most columns of V.
  int capacity() const { return block_.count - first_ - 1; }
  Columns next() const { return block_.part(first_ + size(), 1); }

  /// Empties V, which then begins at this column of the block. The caller fills next() and calls takeNext().
  void clear(int first);
  /// False if nothing of the vector is left.
  bool takeNext();
  /// Replaces the next vector by its product with A.
  void multiplyNext();
  /// Moves the next vector into V. False if V is invariant and no random vector is left to go on with.
  bool extend();

  Ritz ritz() const;
  /// Keeps these Ritz vectors alone.
  void restart(const Ritz& ritz, const std::vector<int>& kept);
  /// The same, for good. With `purifies` each becomes Ax/θ, which is free of the null space of M.
  void extract(const Ritz& ritz, const std::vector<int>& kept, bool purifies);

  /// From the next clear() on, follows an eigenvector that might have each of these values.
  void watch(const std::vector<Number>& values);
  /// The greatest component that the first vector can have along eigenvectors beyond those values, as long as
  /// no Ritz value is. It is 1 / ‖p(τ)‖, for the polynomials p that turn the first vector into V and v.
  Number largestUnseenComponent() const;

 private:
  struct Watched {
    Number value;
    /// p(τ) for each column of V, and then for v.
    std::vector<double> growth;
  };

  /// The target may be the source.
  void multiply(Columns source, Columns target);
  Columns withMass(Columns column);
  /// Returns the length that was left, or 0 if none was.
  Number orthonormalize(int column);
  void advanceWatched(Number diagonal, Number length);

  Operators<Scalar>& operators_;
  BlockAlgebra<Scalar>& algebra_;
  Columns block_;
  Number unit_;
  bool inverts_;
  OwnedBlock<Scalar> work_;
  int first_ = 0;
  Matrix<Number> projected_;
  std::vector<Number> coupling_;
  std::vector<Watched> watched_;
};

}  // namespace epic::detail
