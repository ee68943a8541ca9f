// The supernodes that have one owner, a rank or the top of the tree, shared among the threads. Each takes
// whole subtrees, and then all work together on each front above those.
#pragma once

#include <vector>

#include "EPIC_FactorPart.hpp"

namespace epic::detail {

/// Its calls are those of a FactorPart. Nothing here communicates.
template <class T>
class FactorForest {
 public:
  /// The block of a solve has spareRows() for it, from `firstSpareRow` on.
  FactorForest(const Supernodes& shape, int owner, int firstSpareRow);

  int spareRows() const { return spareRows_; }
  /// What `factor` will take.
  double bytes() const;

  bool factor(const LowerColumns& matrix, const FactorKind& kind, Updates<T>& updates,
              InterruptCheck& interrupts);
  void dropUpdates();

  long long negativePivots() const;

  void forward(Real<T>* x, int width) const;
  void backward(Real<T>* x, int width) const;

 private:
  /// Several threads change the same rows above their subtrees, so each has a copy of its own.
  struct Subtrees {
    FactorPart<T> part;
    std::vector<int> border;
    int firstCopy;
  };

  FactorForest(const Supernodes& shape, std::vector<std::vector<int>> nodes, int firstSpareRow);

  std::vector<Subtrees> ofThreads_;
  FactorPart<T> shared_;
  int spareRows_ = 0;
  /// A rank's subtrees may leave updates for the top of the whole tree.
  bool feedsTop_ = false;
};

}  // namespace epic::detail
