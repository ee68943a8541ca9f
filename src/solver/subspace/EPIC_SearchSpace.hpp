// The space over which the Rayleigh quotient is minimised, and its Ritz pairs.
//
// The leading columns of the basis may be frozen. The space is then the part of the basis that is
// M-orthogonal to them, and a vector's coordinates are those of the other columns alone.
#pragma once

#include "EPIC_Basis.hpp"

namespace epic::detail {

template <class Scalar>
class SearchSpace {
 public:
  SearchSpace(Operators<Scalar>& operators, int capacity, int chunk);

  Basis<Scalar>& basis() { return basis_; }
  int dimension() const { return basis_.size() - frozen_; }
  int frozen() const { return frozen_; }
  int room() const { return basis_.capacity() - basis_.size(); }
  bool spansAll() const { return basis_.size() == algebra_.globalRows(); }
  const Pencil<Scalar>& pencil() const { return pencil_; }
  const RitzPairs<Scalar>& ritz() const { return ritz_; }
  const Wanted& wanted() const { return which_; }

  /// What the next Ritz pairs are ordered by, and how many of them matter.
  void aim(const Wanted& which, int count);

  /// Just after a compression, these are the leading Ritz vectors.
  Columns leadingColumns(int count) const { return basis_.columns(frozen_, count); }
  std::vector<Real<Scalar>> leadingValues(int count) const {
    return {ritz_.values.begin(), ritz_.values.begin() + count};
  }
  Columns tail(int count) const { return basis_.tail(count); }
  /// Takes in columns of the tail, less any that add nothing, and updates the Ritz pairs. Coordinates stay
  /// valid when padded with zeros. Returns the coordinates of the columns as they were given.
  Matrix<Scalar> append(int count);

  /// Shrinks the space to its leading Ritz vectors and the span of `directions`. Returns the map from old
  /// coordinates to new, a projection. The values of the discarded pairs stay listed in ritz().
  Matrix<Scalar> compress(int kept, const Matrix<Scalar>& directions);

  /// Computes the products and the pencil anew, which clears the rounding that they have gathered.
  void refresh();
  /// The same, but the Ritz pairs stay as they are.
  void recomputePencil();
  /// The next projected problem takes its scale from the columns, and not from the present Ritz values.
  void forgetShift() { ritz_.shift = {}; }
  /// By how much cancellation has multiplied that rounding, at worst, in the leading free columns. It is
  /// measured against their own values, and values of the size of `scale`.
  Real<Scalar> drift(int columns, const Shift<Real<Scalar>>& scale);

  /// No column has been added since the last compression.
  bool isCompressed() const { return compressed_; }
  /// Takes the leading Ritz vectors out of a space that has just been compressed.
  void dropLeading(int count);

  /// Freezes the leading columns of a space that has just been compressed, and discards the others.
  void freeze(int count);
  /// Frees the columns frozen last, and updates the Ritz pairs.
  void thaw(int count);
  /// Returns to just after `freeze`, with those columns free again and the given pairs as theirs.
  void restore(int count, RitzPairs<Scalar> pairs);

  /// The coefficients in the whole basis.
  Matrix<Scalar> expand(const Matrix<Scalar>& coordinates) const;
  /// The g for which Ax − θMx − MFg is orthogonal to the frozen columns F: the constraints' multipliers.
  Matrix<Scalar> multipliers(const Matrix<Scalar>& coordinates,
                             const std::vector<Real<Scalar>>& values) const;
  /// The weight of each Ritz vector in the given vectors.
  Matrix<Scalar> ritzComponents(const Matrix<Scalar>& coordinates) const;

 private:
  struct Newcomers;

  void deflate();
  RitzRequest<Real<Scalar>> request(int firstNew) const;
  RitzResult<Scalar> solve(RitzRequest<Real<Scalar>> request);
  void settle(Newcomers& newcomers);
  void updatePairs();
  void dropNoise(Newcomers& newcomers, const Shift<Real<Scalar>>& shift, bool all);
  bool knowsRowWeights() const { return operators_.has(Operand::M) && operators_.rows().hasEntries; }
  bool isWeightless(int column, const Shift<Real<Scalar>>& shift);
  /// Until the pencil is next deflated. False if there are none.
  bool raiseCancelledColumns();
  Real<Scalar> measureRoundingOfMass();
  void orthogonalize(Newcomers& newcomers, const RitzPairs<Scalar>& remedy);

  Operators<Scalar>& operators_;
  BlockAlgebra<Scalar>& algebra_;
  Basis<Scalar> basis_;
  int frozen_ = 0;
  /// G₁₁⁻¹ and G₁₁⁻¹G₁₂, for the frozen columns against the free ones.
  Matrix<Scalar> inverseFrozenMass_;
  Matrix<Scalar> deflation_;
  Pencil<Scalar> pencil_;
  RitzPairs<Scalar> ritz_;
  Wanted which_;
  int wanted_ = 1;
  Real<Scalar> rounding_ = 0;
  bool compressed_ = false;
};

}  // namespace epic::detail
