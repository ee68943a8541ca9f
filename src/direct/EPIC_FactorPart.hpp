// The supernodes of an LDLᵀ factor that have one owner: a rank's subtrees, or the top of the tree.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_Factor.hpp"
#include "EPIC_Front.hpp"
#include "EPIC_LargeArray.hpp"
#include "EPIC_RowRoutes.hpp"
#include "EPIC_Supernodes.hpp"

namespace epic::detail {

/// Nothing here communicates.
template <class T>
class FactorPart {
 public:
  /// Keeps the reference, and takes no large memory yet.
  FactorPart(const Supernodes& shape, int owner);

  /// What `factor` will take.
  double bytes() const;

  /// False if a pivot is refused. `updates` passes from the subtrees to the top: a rank's part leaves its own
  /// there, and the top takes those of all ranks in turn.
  bool factor(const LowerColumns& matrix, const FactorKind& kind, std::vector<T>& updates, Lookout& lookout);

  long long negativePivots() const;

  /// X ← D⁻¹L⁻¹X and X ← L⁻ᵀX for its columns of L. X has rows of `width` values, in the order of
  /// elimination.
  void forward(T* x, int width) const;
  void backward(T* x, int width) const;

 private:
  void applyInversePivots(T* x, int width) const;

  const Supernodes& shape_;
  int owner_;
  /// Its own, with their rows in the order that pivoting left.
  std::vector<Supernode> nodes_;
  std::vector<int> rows_;

  /// In L, below the diagonal.
  std::size_t entries_ = 0;
  /// The most entries that wait at one time in updates, which are packed triangles.
  std::size_t waitingEntries_ = 0;
  int tallest_ = 0;

  LargeArray<T> strips_;
  InversePivots<T> pivots_;
};

}  // namespace epic::detail
