// EPIC's own LDLᵀ factorisation, on one rank. It exists for its solve, which is several times as fast as
// MUMPS' on a block of a few columns.
#pragma once

#include <vector>

#include "EPIC_Factor.hpp"
#include "EPIC_Front.hpp"
#include "EPIC_LargeArray.hpp"
#include "EPIC_Supernodes.hpp"

namespace epic::detail {

template <class T>
class Multifrontal {
 public:
  /// Keeps the reference. Throws std::bad_alloc if the process has too little memory left.
  explicit Multifrontal(const Supernodes& shape);

  /// For a whole matrix; false if a pivot is refused. No pivot is put off to a later front, so the factor of
  /// an indefinite matrix may be inaccurate, and must be checked.
  bool factor(const ScaledRows& matrix, const FactorKind& kind);

  long long negativePivots() const;

  /// A block that holds `widestSolve` columns, interleaved, with its rows in the order of elimination.
  T* block() const { return block_.data(); }
  /// Solves in that block, for rows of `width` values.
  void solve(int width) const;

 private:
  void applyInversePivots(int width) const;

  const Supernodes& shape_;
  std::vector<int> rows_;
  LargeArray<T> strips_;
  InversePivots<T> pivots_;
  LargeArray<T> block_;
};

}  // namespace epic::detail
