// LAPACK leaves errors of ε·(θ₁ − σ) in every Ritz pair, which is too much for a wanted value many orders
// below that. Jacobi rotations remove them, since they keep relative accuracy on a graded matrix.
#pragma once

#include <vector>

#include "EPIC_RayleighRitz.hpp"

namespace epic::detail {

/// The unitary [c, s; −s̄, c] that zeroes entry (i, j) of a Hermitian matrix.
template <class Scalar>
class JacobiRotation {
 public:
  JacobiRotation(const Matrix<Scalar>& h, int i, int j) : i_(i), j_(j) {
    const Real<Scalar> coupling = std::abs(h(i, j));
    const Real<Scalar> halfGap = (std::real(h(j, j)) - std::real(h(i, i))) / 2;
    const Real<Scalar> tangent = coupling / (halfGap + std::copysign(std::hypot(halfGap, coupling), halfGap));
    c_ = 1 / std::hypot(Real<Scalar>(1), tangent);
    s_ = c_ * tangent * (h(i, j) / coupling);
  }

  void rotateColumns(Matrix<Scalar>& matrix) const {
    for (int k = 0; k < matrix.rows(); ++k) rotate(matrix(k, i_), matrix(k, j_), s_);
  }

  void rotateRows(Matrix<Scalar>& matrix) const {
    for (int k = 0; k < matrix.cols(); ++k) rotate(matrix(i_, k), matrix(j_, k), conjugate(s_));
  }

 private:
  void rotate(Scalar& first, Scalar& second, Scalar s) const {
    const Scalar rotated = c_ * first - conjugate(s) * second;
    second = s * first + c_ * second;
    first = rotated;
  }

  int i_;
  int j_;
  Real<Scalar> c_ = 1;
  Scalar s_ = 0;
};

/// Decouples the wanted pairs whose values are far below `distance` from all others. True if there were any.
template <class Scalar>
bool polishSmallPairs(const Matrix<Scalar>& a, int wanted, Real<Scalar> distance, RitzPairs<Scalar>& pairs) {
  constexpr int sweeps = 3;
  const int finite = pairs.finite();
  std::vector<int> small;
  for (int i = 0; i < std::min(wanted, finite); ++i) {
    if (std::abs(pairs.values[i]) < distance / 100) small.push_back(i);
  }
  if (small.empty()) return false;

  Matrix<Scalar> y = pairs.vectors.columns(0, finite);
  Matrix<Scalar> h = hermitianPart(sandwich(y, a, y));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const int i : small) {
      for (int j = 0; j < finite; ++j) {
        if (j == i || std::abs(h(i, j)) <= epsilon<Scalar> * std::abs(h(i, i))) continue;
        const JacobiRotation<Scalar> rotation(h, i, j);
        rotation.rotateColumns(h);
        rotation.rotateRows(h);
        rotation.rotateColumns(y);
        h(i, j) = h(j, i) = 0;
      }
    }
  }
  for (const int i : small) pairs.values[i] = std::real(h(i, i));
  pairs.vectors.setBlock(0, 0, y);
  return true;
}

}  // namespace epic::detail
