// The projected problem H y = θ G y, with H = VᴴAV and G = VᴴMV.
//
// It is solved as G y = ν B y, where B = H − σG is definite for a σ below every θ, and ν = 1/(θ − σ).
// So G may be singular, and V need not be orthonormal: a preconditioned residual is nearly B-orthogonal
// to the basis that it came from, which keeps B well conditioned with no pass over V.
#pragma once

#include <vector>

#include "support/EPIC_Dense.hpp"
#include "support/EPIC_Wanted.hpp"

namespace epic::detail {

template <class Scalar>
struct Pencil {
  Matrix<Scalar> a;
  Matrix<Scalar> m;

  int order() const { return a.rows(); }
  Matrix<Scalar> shifted(Real<Scalar> sigma) const { return a - Scalar(sigma) * m; }
  Pencil resized(int order) const { return {a.resized(order, order), m.resized(order, order)}; }
  Pencil restrictedTo(const Matrix<Scalar>& basis) const {
    return {hermitianPart(sandwich(basis, a, basis)), hermitianPart(sandwich(basis, m, basis))};
  }
};

template <class Number>
struct Shift {
  Number sigma = 0;
  /// How far σ is below the least Ritz value; 0 before there is one.
  Number distance = 0;

  /// What the rounding in a column's row of B is proportional to.
  Number sizeOf(Number stiffness, Number mass) const {
    return stiffness + (std::abs(sigma) + distance) * mass;
  }
};

template <class Scalar>
struct RitzPairs {
  /// The finite ones, in the order of Which.
  std::vector<Real<Scalar>> values;
  /// Square. One for each value with yᴴGy = 1, then those of no mass with yᴴBy = 1.
  Matrix<Scalar> vectors;
  Shift<Real<Scalar>> shift;

  int finite() const { return static_cast<int>(values.size()); }
  /// yᴴBy
  Real<Scalar> energy(int j) const { return j < finite() ? values[j] - shift.sigma : 1; }
};

template <class Number>
struct RitzRequest {
  Wanted which;
  /// The leading pairs that must come out accurately.
  int wanted = 1;
  /// The columns from this one on have not been checked for dependence.
  int firstNew = 0;
  Shift<Number> shift;
  /// |vᴴAv| and |vᴴMv| of each column as it is stored, before constraints cancel any of it.
  std::vector<Number> stiffness;
  std::vector<Number> mass;
  /// The relative rounding in the pencil's entries, where it has been found to be far above ε.
  Number rounding = 0;
};

enum class Extraction { Solved, Dependent, Indefinite };

template <class Scalar>
struct RitzResult {
  Extraction outcome = Extraction::Indefinite;
  /// If Dependent, `vectors` holds instead the combinations that should replace the new columns.
  RitzPairs<Scalar> pairs;
};

template <class Scalar>
class RayleighRitz {
 public:
  static RitzResult<Scalar> solve(const Pencil<Scalar>& pencil, const RitzRequest<Real<Scalar>>& request);
};

}  // namespace epic::detail
