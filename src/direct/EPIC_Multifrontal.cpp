#include "EPIC_Multifrontal.hpp"

#include <algorithm>
#include <new>

#include "EPIC_Memory.hpp"
#include "EPIC_SingleRange.hpp"
#include "EPIC_Sweeps.hpp"

namespace epic::detail {
namespace {

/// Forms each front from the matrix and from the updates of its children, which wait on a stack.
template <class T>
class Assembler {
 public:
  Assembler(const Supernodes& shape, const ScaledRows& matrix)
      : shape_(shape),
        matrix_(matrix),
        values_(static_cast<std::size_t>(shape.tallest) * shape.tallest),
        stack_(shape.waitingEntries),
        top_(stack_.data()),
        slot_(shape.order.size()),
        childSlots_(shape.tallest) {}

  /// The front with the matrix's own entries alone.
  Front<T> start(const Supernode& node, int* rows) {
    const Front<T> front{values_.data(), node.width, node.height, rows};
    for (int j = 0; j < front.height; ++j) {
      slot_[rows[j]] = j;
      std::fill(front.column(j) + j, front.column(j + 1), T(0));
    }
    for (int j = 0; j < front.width; ++j) {
      T* column = front.column(j);
      matrix_.forEach(shape_.order[rows[j]], [&, own = rows[j]](int unknown, double entry) {
        if (const int row = shape_.position[unknown]; row >= own) column[slot_[row]] += static_cast<T>(entry);
      });
    }
    return front;
  }

  void addChild(const Front<T>& front) {
    const Supernode& child = *waiting_.back();
    waiting_.pop_back();
    const int size = child.below();
    const int* rows = shape_.rows.data() + child.firstRow + child.width;
    int* slots = childSlots_.data();
    for (int i = 0; i < size; ++i) slots[i] = slot_[rows[i]];
    top_ -= triangle(size);
    const T* source = top_;
    for (int j = 0; j < size; ++j) {
      T* column = front.column(slots[j]);
      for (int i = j; i < size; ++i) column[slots[i]] += *source++;
    }
  }

  void pushUpdate(const Supernode& node, const Front<T>& front) {
    if (node.below() > 0) waiting_.push_back(&node);
    for (int j = front.width; j < front.height; ++j)
      top_ = std::copy(front.column(j) + j, front.column(j + 1), top_);
  }

 private:
  const Supernodes& shape_;
  const ScaledRows& matrix_;
  LargeArray<T> values_;
  LargeArray<T> stack_;
  T* top_;
  std::vector<const Supernode*> waiting_;
  /// Where each row lies in the present front.
  std::vector<int> slot_;
  std::vector<int> childSlots_;
};

/// Returns the end of what it wrote.
template <class T>
T* storeStrips(const Front<T>& front, T* target) {
  for (int first = 0; first < front.width; first += stripWidth) {
    const int columns = std::min(stripWidth, front.width - first);
    for (int i = first + 1; i < first + columns; ++i) {
      for (int j = first; j < i; ++j) *target++ = front.column(j)[i];
    }
    const std::size_t rows = front.height - first - columns;
    for (int c = 0; c < columns; ++c) {
      const T* source = front.column(first + c) + first + columns;
      for (std::size_t i = 0; i < rows; ++i) target[i * columns + c] = source[i];
    }
    target += rows * columns;
  }
  return target;
}

}  // namespace

template <class T>
Multifrontal<T>::Multifrontal(const Supernodes& shape) : shape_(shape), rows_(shape.rows) {
  // The system may grant more than it has, and kill the process later.
  const std::size_t blockSize = shape.order.size() * widestSolve;
  const std::size_t values = shape.entries + shape.waitingEntries + blockSize +
                             static_cast<std::size_t>(shape.tallest) * shape.tallest;
  if (static_cast<double>(values * sizeof(T)) / bytesPerMiB > memoryLeftToProcess()) throw std::bad_alloc();
  strips_ = LargeArray<T>(shape.entries);
  block_ = LargeArray<T>(blockSize);
  pivots_.diagonal.resize(shape.order.size());
}

template <class T>
bool Multifrontal<T>::factor(const ScaledRows& matrix, const FactorKind& kind) {
  const FlushSubnormals flush;
  Assembler<T> assembler(shape_, matrix);
  FrontEliminator<T> eliminator(pivots_);
  std::vector<double> least(shape_.tallest);
  T* next = strips_.data();
  for (const Supernode& node : shape_.nodes) {
    const Front<T> front = assembler.start(node, rows_.data() + node.firstRow);
    for (int j = 0; j < node.width; ++j) least[j] = kind.leastPivot * front.column(j)[j];
    for (int child = 0; child < node.children; ++child) assembler.addChild(front);
    const bool done = kind.definite ? eliminator.eliminateDefinite(front, least.data())
                                    : eliminator.eliminateIndefinite(front);
    if (!done) return false;
    next = storeStrips(front, next);
    assembler.pushUpdate(node, front);
  }
  return true;
}

template <class T>
long long Multifrontal<T>::negativePivots() const {
  return std::count_if(pivots_.diagonal.begin(), pivots_.diagonal.end(),
                       [](T inverse) { return inverse < 0; });
}

template <class T>
void Multifrontal<T>::solve(int width) const {
  const FlushSubnormals flush;
  const StripFactor<T> factor{&shape_.nodes, rows_.data(), strips_.data(), strips_.data() + strips_.size()};
  sweepForward(factor, block(), width);
  applyInversePivots(width);
  sweepBackward(factor, block(), width);
}

// X ← Q diag(λ)⁻¹ Qᵀ X
template <class T>
void Multifrontal<T>::applyInversePivots(int width) const {
  const auto row = [&](std::size_t i) { return block() + i * width; };
  const auto rotate = [&](T direction) {
    for (const auto& rotation : pivots_.rotations) {
      T* u = row(rotation.first);
      T* v = row(rotation.second);
      const T sine = direction * rotation.sine;
      for (int j = 0; j < width; ++j) {
        const T first = u[j];
        u[j] = rotation.cosine * first + sine * v[j];
        v[j] = rotation.cosine * v[j] - sine * first;
      }
    }
  };
  rotate(1);
  for (std::size_t i = 0; i < pivots_.diagonal.size(); ++i) {
    T* x = row(i);
    const T inverse = pivots_.diagonal[i];
#pragma omp simd
    for (int j = 0; j < width; ++j) x[j] *= inverse;
  }
  rotate(-1);
}

template class Multifrontal<float>;
template class Multifrontal<double>;

}  // namespace epic::detail
