#include "EPIC_FactorPart.hpp"

#include <algorithm>
#include <utility>

#include "EPIC_FrontAssembly.hpp"
#include "EPIC_SingleRange.hpp"

namespace epic::detail {
namespace {

/// [x; y] ← Qᴴ[x; y] for two rows of a block, where Q = [c −s̄; s c].
template <class T>
void rotateRows(Real<T>* x, Real<T>* y, int width, Real<T> cosine, T sine) {
  if constexpr (isComplex<T>) {
    const Real<T> re = sine.real();
    const Real<T> im = sine.imag();
#pragma omp simd
    for (int j = 0; j < width; ++j) {
      const Real<T> xRe = x[j], xIm = x[width + j], yRe = y[j], yIm = y[width + j];
      x[j] = cosine * xRe + re * yRe + im * yIm;
      x[width + j] = cosine * xIm + re * yIm - im * yRe;
      y[j] = cosine * yRe - re * xRe + im * xIm;
      y[width + j] = cosine * yIm - re * xIm - im * xRe;
    }
  } else {
    rotatePair(x, y, width, cosine, sine);
  }
}

}  // namespace

template <class T>
FactorPart<T>::FactorPart(const Supernodes& shape, std::vector<int> nodes)
    : shape_(shape), nodes_(std::move(nodes)) {
  std::size_t waiting = 0;
  for (const int index : nodes_) {
    const Supernode& node = shape.nodes[index];
    const int* rows = shape.rows.data() + node.firstRow;
    for (int i = 0; i < node.height; i += partsOf<T>) rows_.push_back(rows[i]);
    entries_ += storedEntries(node.width / partsOf<T>, node.height / partsOf<T>);
    tallest_ = std::max(tallest_, node.height / partsOf<T>);
    for (int child = node.lastChild; child >= 0; child = shape.nodes[child].elderSibling) {
      if (holds(child)) waiting -= updateSize<T>(shape.nodes[child]);
    }
    waiting += updateSize<T>(node);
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
    for (int j = 0; j < front.width; ++j) least[j] = kind.leastPivot * std::real(front.column(j)[j]);
    for (int child = node.lastChild; child >= 0; child = shape_.nodes[child].elderSibling) {
      assembler.addUpdate(front, shape_.nodes[child], updates[child]);
      if (holds(child)) top -= updateSize<T>(shape_.nodes[child]);
    }
    const bool done = kind.definite ? eliminator.eliminateDefinite(front, least.data())
                                    : eliminator.eliminateIndefinite(front);
    if (!done) return false;
    storeUpdate(front, top);
    updates[index] = std::exchange(top, top + updateSize<T>(node));
    storeStrips(front, nextStrip);
    stored_.push_back({nextStrip, nextRows, front.width, front.height});
    nextStrip += storedEntries(front.width, front.height);
    nextRows += front.height;
  }
  stack_.keepFirst(top - stack_.data());
  return true;
}

template <class T>
long long FactorPart<T>::negativePivots() const {
  return partsOf<T> * std::count_if(pivots_.diagonal.begin(), pivots_.diagonal.end(),
                                    [](Real<T> inverse) { return inverse < 0; });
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
void FactorPart<T>::forward(Real<T>* x, int width) const {
  const FlushSubnormals flush;
  for (const StoredSupernode<T>& node : stored_) sweepForward(node, x, width);
  applyInversePivots(x, width);
}

template <class T>
void FactorPart<T>::backward(Real<T>* x, int width) const {
  const FlushSubnormals flush;
  for (auto node = stored_.rbegin(); node != stored_.rend(); ++node) sweepBackward(*node, x, width);
}

// X ← Q diag(λ)⁻¹ Qᴴ X
template <class T>
void FactorPart<T>::applyInversePivots(Real<T>* x, int width) const {
  const auto row = [&](std::size_t i) { return x + i * width; };
  const auto rotate = [&](Real<T> direction) {
    for (const auto& rotation : pivots_.rotations) {
      rotateRows(row(rotation.first), row(rotation.second), width, rotation.cosine,
                 direction * rotation.sine);
    }
  };
  rotate(1);
  const Real<T>* inverse = pivots_.diagonal.data();
  for (const StoredSupernode<T>& node : stored_) {
    for (int j = 0; j < node.width; ++j) scaleValues(row(node.rows[j]), partsOf<T> * width, *inverse++);
  }
  rotate(-1);
}

EPIC_INSTANTIATE_CLASS(FactorPart);

}  // namespace epic::detail
