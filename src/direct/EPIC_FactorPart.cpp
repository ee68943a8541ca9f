#include "EPIC_FactorPart.hpp"

#include <algorithm>
#include <numeric>

#include "EPIC_SingleRange.hpp"
#include "EPIC_Sweeps.hpp"

namespace epic::detail {
namespace {

/// Forms each front from the matrix and from the updates of its children, which wait on a stack.
template <class T>
class Assembler {
 public:
  Assembler(const Supernodes& shape, int tallest, std::size_t waitingEntries)
      : shape_(shape),
        values_(static_cast<std::size_t>(tallest) * tallest),
        stack_(waitingEntries),
        top_(stack_.data()),
        slot_(shape.order.size()),
        childSlots_(tallest) {}

  /// The front with the matrix's own entries alone.
  Front<T> start(const Supernode& node, int* rows, const LowerColumns& matrix) {
    const Front<T> front{values_.data(), node.width, node.height, rows};
    for (int j = 0; j < front.height; ++j) {
      slot_[rows[j]] = j;
      std::fill(front.column(j) + j, front.column(j + 1), T(0));
    }
    for (int j = 0; j < front.width; ++j) {
      T* column = front.column(j);
      matrix.forEach(rows[j], [&](int row, double entry) { column[slot_[row]] += static_cast<T>(entry); });
    }
    return front;
  }

  void addChild(const Front<T>& front) {
    const Update update = waiting_.back();
    waiting_.pop_back();
    const int size = update.node->below();
    const int* rows = shape_.rows.data() + update.node->firstRow + update.node->width;
    int* slots = childSlots_.data();
    for (int i = 0; i < size; ++i) slots[i] = slot_[rows[i]];
    if (update.onStack) top_ -= triangle(size);
    const T* source = update.values;
    for (int j = 0; j < size; ++j) {
      T* column = front.column(slots[j]);
      for (int i = j; i < size; ++i) column[slots[i]] += *source++;
    }
  }

  void pushUpdate(const Supernode& node, const Front<T>& front) {
    if (node.below() > 0) waiting_.push_back({&node, top_, true});
    for (int j = front.width; j < front.height; ++j)
      top_ = std::copy(front.column(j) + j, front.column(j + 1), top_);
  }

  /// An update that another part made.
  void borrowUpdate(const Supernode& node, const T* values) { waiting_.push_back({&node, values, false}); }

  std::vector<T> unusedUpdates() const { return std::vector<T>(stack_.data(), top_); }

 private:
  struct Update {
    const Supernode* node;
    const T* values;
    bool onStack;
  };

  const Supernodes& shape_;
  LargeArray<T> values_;
  LargeArray<T> stack_;
  T* top_;
  std::vector<Update> waiting_;
  /// Where each row lies in the present front.
  std::vector<int> slot_;
  std::vector<int> childSlots_;
};

/// Where each rank's updates start among those that the top takes.
std::vector<std::size_t> updateStarts(const Supernodes& shape) {
  std::vector<std::size_t> start;
  for (const Supernode& node : shape.nodes) {
    if (!node.feedsTop) continue;
    const std::size_t next = node.owner + 1;
    start.resize(std::max(start.size(), next + 1));
    start[next] += triangle(node.below());
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  return start;
}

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
FactorPart<T>::FactorPart(const Supernodes& shape, int owner) : shape_(shape), owner_(owner) {
  // The height of the stack before each update that waits.
  std::vector<std::size_t> heights;
  std::size_t height = 0;
  for (const Supernode& node : shape.nodes) {
    if (owner == topOfTree && node.feedsTop) heights.push_back(height);
    if (node.owner != owner) continue;
    nodes_.emplace_back(node).firstRow = rows_.size();
    const int* rows = shape.rows.data() + node.firstRow;
    rows_.insert(rows_.end(), rows, rows + node.height);
    entries_ += triangle(node.width - 1) + static_cast<std::size_t>(node.width) * node.below();
    tallest_ = std::max(tallest_, node.height);
    for (int child = 0; child < node.children; ++child, heights.pop_back()) height = heights.back();
    if (node.below() > 0) heights.push_back(height);
    height += triangle(node.below());
    waitingEntries_ = std::max(waitingEntries_, height);
  }
}

template <class T>
double FactorPart<T>::bytes() const {
  return static_cast<double>((entries_ + waitingEntries_ + static_cast<std::size_t>(tallest_) * tallest_) *
                             sizeof(T));
}

template <class T>
bool FactorPart<T>::factor(const LowerColumns& matrix, const FactorKind& kind, std::vector<T>& updates,
                           Lookout& lookout) {
  const FlushSubnormals flush;
  strips_ = LargeArray<T>(entries_);
  Assembler<T> assembler(shape_, tallest_, waitingEntries_);
  FrontEliminator<T> eliminator(pivots_, lookout);
  std::vector<double> least(tallest_);
  std::vector<std::size_t> nextUpdate = updateStarts(shape_);
  T* nextStrip = strips_.data();
  int* nextRows = rows_.data();
  for (const Supernode& node : shape_.nodes) {
    if (owner_ == topOfTree && node.feedsTop) {
      assembler.borrowUpdate(node, updates.data() + nextUpdate[node.owner]);
      nextUpdate[node.owner] += triangle(node.below());
    }
    if (node.owner != owner_) continue;
    const Front<T> front = assembler.start(node, nextRows, matrix);
    for (int j = 0; j < node.width; ++j) least[j] = kind.leastPivot * front.column(j)[j];
    for (int child = 0; child < node.children; ++child) assembler.addChild(front);
    const bool done = kind.definite ? eliminator.eliminateDefinite(front, least.data())
                                    : eliminator.eliminateIndefinite(front);
    if (!done) return false;
    assembler.pushUpdate(node, front);
    nextStrip = storeStrips(front, nextStrip);
    nextRows += node.height;
  }
  updates = assembler.unusedUpdates();
  return true;
}

template <class T>
long long FactorPart<T>::negativePivots() const {
  return std::count_if(pivots_.diagonal.begin(), pivots_.diagonal.end(),
                       [](T inverse) { return inverse < 0; });
}

template <class T>
void FactorPart<T>::forward(T* x, int width) const {
  const FlushSubnormals flush;
  sweepForward<T>({&nodes_, rows_.data(), strips_.data(), strips_.data() + entries_}, x, width);
  applyInversePivots(x, width);
}

template <class T>
void FactorPart<T>::backward(T* x, int width) const {
  const FlushSubnormals flush;
  sweepBackward<T>({&nodes_, rows_.data(), strips_.data(), strips_.data() + entries_}, x, width);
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
  for (const Supernode& node : nodes_) {
    for (int j = 0; j < node.width; ++j) {
      T* own = row(rows_[node.firstRow + j]);
      scaleValues(own, width, *inverse++, own);
    }
  }
  rotate(-1);
}

template class FactorPart<float>;
template class FactorPart<double>;

}  // namespace epic::detail
