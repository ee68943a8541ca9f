// A multifrontal Cholesky factorisation on LAPACK. Beside KLU2, the one solver that every Amesos2 has, it
// takes a fraction of the time and memory, and its failure proves that a shift is too high.
#pragma once

#include <cstddef>
#include <vector>

#include "../support/EPIC_CsrRows.hpp"
#include "EPIC_Elimination.hpp"

namespace epic::detail {

template <class Scalar>
class Cholesky {
 public:
  /// For a whole Hermitian matrix, with both triangles stored.
  Cholesky(const CsrPattern& pattern, std::vector<int> order);

  /// Factors A + boost·diag(A), where A has the pattern given above. False if a pivot is not above
  /// `leastPivot` times its diagonal entry: the matrix is then indefinite, or singular to that precision.
  bool factor(const CsrRows<Scalar>& matrix, double leastPivot = 0, double boost = 0);

  /// X = A⁻¹B for column-major blocks, which may be the same.
  void solve(int columns, const Scalar* b, std::size_t strideOfB, Scalar* x, std::size_t strideOfX) const;

 private:
  /// The panel of one supernode and the update that it passes to its parent, while they are being formed.
  struct Front;

  void addEntries(Front& front, const CsrRows<Scalar>& matrix, double boost) const;
  void addUpdate(Front& front, const Panel& child, const std::vector<Scalar>& update) const;
  bool eliminate(Front& front, double leastPivot) const;
  void forward(std::size_t index, int columns) const;
  void backward(std::size_t index, int columns) const;

  std::vector<int> order_;
  std::vector<int> position_;
  std::vector<Panel> nodes_;
  /// A panel holds [L₁₁⁻¹; −L₂₁L₁₁⁻¹], so that each sweep of a solve is one product with it.
  std::vector<Scalar> panels_;
  std::vector<std::size_t> panelStart_;
  int tallest_ = 0;

  /// The right-hand sides, interleaved by row in elimination order, and one supernode's part of them.
  mutable std::vector<Scalar> work_;
  mutable std::vector<Scalar> in_;
  mutable std::vector<Scalar> out_;
};

}  // namespace epic::detail
