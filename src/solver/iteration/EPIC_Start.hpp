// From the caller's vectors to a search space with Ritz pairs, checking A and M on the way.
#pragma once

#include <vector>

#include "solver/EPIC_Hooks.hpp"
#include "solver/subspace/EPIC_Residuals.hpp"

namespace epic::detail {

/// Of a start's length: enough to count as random, and too little to cancel it.
inline constexpr float randomShare = 1.0F / 3;
/// Random vectors combine to nothing that is this many times better than they are.
inline constexpr int warmStart = 10;

/// What A and M do to two random vectors.
template <class Number>
struct OperatorProbe {
  /// ‖Aw‖ / ‖Mw‖, and the `residual` of such a vector.
  Number norm = 0;
  Number residual = 0;
  /// wᴴMw
  Number mass = 0;
  /// About ‖A − Aᴴ‖ / ‖A‖ in the Frobenius norm, for the worse of A and M.
  Number asymmetry = 0;
  const char* asymmetric = "A";
};

template <class Scalar>
class Start {
 public:
  Start(Operators<Scalar>& operators, SearchSpace<Scalar>& space, Residuals<Scalar>& residuals)
      : operators_(operators), space_(space), residuals_(residuals) {}

  /// Throws a NumericalFailure if A or M is plainly unfit. It weighs the rows first.
  OperatorProbe<Real<Scalar>> probe(RowRequest request, double allowedAsymmetry);
  void imposeConstraints(const std::vector<VectorSource>& constraints);
  /// Returns how many independent vectors the source gave. A start is cleared on pinned rows, where a random
  /// one has nearly all its energy.
  int load(const VectorSource& source, int most, bool freeRowsOnly = true);
  void fillWithRandomVectors(int pairs);
  /// If the leading Ritz vector is no better than a random one, mixes one into each, and returns true.
  bool mixInRandomVectors(const OperatorProbe<Real<Scalar>>& probe);

 private:
  Operators<Scalar>& operators_;
  SearchSpace<Scalar>& space_;
  Residuals<Scalar>& residuals_;
};

}  // namespace epic::detail
