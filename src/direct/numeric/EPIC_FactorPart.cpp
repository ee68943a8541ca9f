#include "EPIC_FactorPart.hpp"

#include <algorithm>
#include <utility>

#include "EPIC_FrontAssembly.hpp"
#include "EPIC_SingleRange.hpp"

namespace epic::detail {

template <class T>
FactorPart<T>::FactorPart(const Supernodes& shape, std::vector<int> nodes)
    : shape_(shape), nodes_(std::move(nodes)) {
  std::size_t waiting = 0;
  for (const int index : nodes_) {
    const Supernode& node = shape.nodes[index];
    const int* rows = shape.rows.data() + node.firstRow;
    rows_.insert(rows_.end(), rows, rows + node.height);
    entries_ += storedEntries(node.width, node.height);
    tallest_ = std::max(tallest_, node.height);
    for (int child = node.lastChild; child >= 0; child = shape.nodes[child].elderSibling) {
      if (holds(child)) waiting -= triangle(shape.nodes[child].below());
    }
    waiting += triangle(node.below());
    waitingEntries_ = std::max(waitingEntries_, waiting);
  }
}

template <class T>
bool FactorPart<T>::holds(int node) const {
  return std::binary_search(nodes_.begin(), nodes_.end(), node);
}

// Updates wait on a stack, with those of the present node's children on top.
template <class T>
bool FactorPart<T>::factor(const LowerColumns& matrix, const FactorKind& kind, Updates<T>& updates,
                           InterruptCheck& interrupts, std::mutex& lapackTurn) {
  if (nodes_.empty()) return true;
  const FlushSubnormals flush;
  strips_ = LargeArray<T>(entries_);
  stack_ = LargeArray<T>(waitingEntries_);
  FrontAssembler<T> assembler(shape_, tallest_);
  FrontEliminator<T> eliminator(pivots_, interrupts, lapackTurn);
  std::vector<double> least(tallest_);
  T* top = stack_.data();
  T* nextStrip = strips_.data();
  int* nextRows = rows_.data();
  for (const int index : nodes_) {
    const Supernode& node = shape_.nodes[index];
    const Front<T> front = assembler.start(node, nextRows, matrix);
    for (int j = 0; j < node.width; ++j) least[j] = kind.leastPivot * front.column(j)[j];
    for (int child = node.lastChild; child >= 0; child = shape_.nodes[child].elderSibling) {
      assembler.addUpdate(front, shape_.nodes[child], updates[child]);
      if (holds(child)) top -= triangle(shape_.nodes[child].below());
    }
    const bool done = kind.definite ? eliminator.eliminateDefinite(front, least.data())
                                    : eliminator.eliminateIndefinite(front);
    if (!done) return false;
    storeUpdate(front, top);
    updates[index] = std::exchange(top, top + triangle(node.below()));
    storeStrips(front, nextStrip);
    stored_.push_back({nextStrip, nextRows, node.width, node.height});
    nextStrip += storedEntries(node.width, node.height);
    nextRows += node.height;
  }
  stack_.keepFirst(top - stack_.data());
  return true;
}

template <class T>
long long FactorPart<T>::negativePivots() const {
  return std::count_if(pivots_.diagonal.begin(), pivots_.diagonal.end(),
                       [](T inverse) { return inverse < 0; });
}

template <class T>
std::vector<int> FactorPart<T>::border() const {
  std::vector<int> border;
  for (const int index : nodes_) {
    const Supernode& node = shape_.nodes[index];
    const int* rows = shape_.rows.data() + node.firstRow;
    if (!holds(node.parent)) border.insert(border.end(), rows + node.width, rows + node.height);
  }
  std::sort(border.begin(), border.end());
  border.erase(std::unique(border.begin(), border.end()), border.end());
  return border;
}

template <class T>
void FactorPart<T>::moveBorder(const std::vector<int>& border, int first) {
  for (int& row : rows_) {
    const auto found = std::lower_bound(border.begin(), border.end(), row);
    if (found != border.end() && *found == row) row = first + static_cast<int>(found - border.begin());
  }
}

template <class T>
void FactorPart<T>::forward(T* x, int width) const {
  const FlushSubnormals flush;
  for (const StoredSupernode<T>& node : stored_) sweepForward(node, x, width);
  applyInversePivots(x, width);
}

template <class T>
void FactorPart<T>::backward(T* x, int width) const {
  const FlushSubnormals flush;
  for (auto node = stored_.rbegin(); node != stored_.rend(); ++node) sweepBackward(*node, x, width);
}

// X ← Q diag(λ)⁻¹ Qᵀ X
template <class T>
void FactorPart<T>::applyInversePivots(T* x, int width) const {
  const auto row = [&](std::size_t i) { return x + i * width; };
  const auto rotate = [&](T direction) {
    for (const auto& rotation : pivots_.rotations) {
      rotatePair(row(rotation.first), row(rotation.second), width, rotation.cosine,
                 direction * rotation.sine);
    }
  };
  rotate(1);
  const T* inverse = pivots_.diagonal.data();
  for (const StoredSupernode<T>& node : stored_) {
    for (int j = 0; j < node.width; ++j) scaleValues(row(node.rows[j]), width, *inverse++, row(node.rows[j]));
  }
  rotate(-1);
}

template class FactorPart<float>;
template class FactorPart<double>;

}  // namespace epic::detail
