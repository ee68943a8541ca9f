// Some supernodes of an LDLᴴ factor, which are made and used one after the other.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_Front.hpp"
#include "EPIC_LargeArray.hpp"
#include "EPIC_Sweeps.hpp"
#include "direct/EPIC_Factor.hpp"
#include "direct/symbolic/EPIC_RowRoutes.hpp"
#include "direct/symbolic/EPIC_Supernodes.hpp"

namespace epic::detail {

/// For each supernode, the packed triangle that it passes to its parent, while that waits.
template <class T>
using Updates = std::vector<const T*>;

/// The entries in a supernode's update.
template <class T>
std::size_t updateSize(const Supernode& node) {
  return triangle(node.below() / partsOf<T>);
}

/// Nothing here communicates. For a complex T, the shape, the matrix and the blocks are those of the real
/// form.
template <class T>
class FactorPart {
 public:
  /// Keeps the reference, and takes no large memory yet. The nodes ascend, and with a node and one of its
  /// ancestors hold all between.
  FactorPart(const Supernodes& shape, std::vector<int> nodes);

  /// In values: what it keeps, and what `factor` takes besides.
  std::size_t entries() const { return entries_; }
  std::size_t workspace() const { return waitingEntries_ + static_cast<std::size_t>(tallest_) * tallest_; }

  /// False if a pivot is refused. It reads the updates of children in other parts, and leaves its own for
  /// parents in other parts until they are dropped.
  bool factor(const LowerColumns& matrix, const FactorKind& kind, Updates<T>& updates,
              InterruptCheck& interrupts, std::mutex& lapackTurn);
  void dropUpdates() { stack_ = {}; }

  long long negativePivots() const;

  /// The rows that it changes and does not eliminate, ascending.
  std::vector<int> border() const;
  /// Has the solves use the rows of the block from `first` on in their place.
  void moveBorder(const std::vector<int>& border, int first);

  /// X ← D⁻¹L⁻¹X and X ← L⁻ᴴX for its columns of L. X has rows of `width` values, in the order of
  /// elimination.
  void forward(Real<T>* x, int width) const;
  void backward(Real<T>* x, int width) const;

 private:
  bool holds(int node) const;
  void applyInversePivots(Real<T>* x, int width) const;

  const Supernodes& shape_;
  std::vector<int> nodes_;
  /// Of each node in turn, in the order that pivoting left.
  std::vector<int> rows_;
  std::vector<StoredSupernode<T>> stored_;

  /// In L, below the diagonal.
  std::size_t entries_ = 0;
  /// The most entries that wait at one time in updates.
  std::size_t waitingEntries_ = 0;
  int tallest_ = 0;

  LargeArray<T> strips_;
  LargeArray<T> stack_;
  InversePivots<T> pivots_;
};

}  // namespace epic::detail
