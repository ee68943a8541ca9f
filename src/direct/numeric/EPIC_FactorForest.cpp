#include "EPIC_FactorForest.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "support/EPIC_Threads.hpp"

namespace epic::detail {
namespace {

/// The owner's supernodes for each thread, and last those that all share.
std::vector<std::vector<int>> dealToThreads(const Supernodes& shape, int owner) {
  std::vector<int> nodes;
  std::vector<int> place(shape.nodes.size(), -1);
  for (int index = 0; index < static_cast<int>(shape.nodes.size()); ++index) {
    if (shape.nodes[index].owner != owner) continue;
    place[index] = static_cast<int>(nodes.size());
    nodes.push_back(index);
  }
  if (threadCount() == 1) return {nodes};

  Forest forest;
  for (const int index : nodes) {
    const Supernode& node = shape.nodes[index];
    forest.add(node.parent >= 0 ? place[node.parent] : -1, node.width, node.height);
  }
  const std::vector<int> threads = splitAmongThreads(forest, threadCount());
  std::vector<std::vector<int>> dealt(threadCount() + 1);
  for (std::size_t k = 0; k < nodes.size(); ++k)
    (threads[k] == topOfTree ? dealt.back() : dealt[threads[k]]).push_back(nodes[k]);
  const auto isEmpty = [](const std::vector<int>& list) { return list.empty(); };
  dealt.erase(std::remove_if(dealt.begin(), dealt.end() - 1, isEmpty), dealt.end() - 1);
  return dealt;
}

}  // namespace

template <class T>
FactorForest<T>::FactorForest(const Supernodes& shape, int owner, int firstSpareRow)
    : FactorForest(shape, dealToThreads(shape, owner), firstSpareRow) {
  feedsTop_ = std::any_of(shape.nodes.begin(), shape.nodes.end(),
                          [&](const Supernode& node) { return node.owner == owner && node.feedsTop; });
}

template <class T>
FactorForest<T>::FactorForest(const Supernodes& shape, std::vector<std::vector<int>> nodes, int firstSpareRow)
    : shared_(shape, std::move(nodes.back())) {
  nodes.pop_back();
  for (std::vector<int>& own : nodes) {
    FactorPart<T> part(shape, std::move(own));
    std::vector<int> border = part.border();
    const int firstCopy =
        firstSpareRow + std::exchange(spareRows_, spareRows_ + static_cast<int>(border.size()));
    ofThreads_.push_back({std::move(part), std::move(border), firstCopy});
  }
}

template <class T>
double FactorForest<T>::bytes() const {
  std::size_t entries = 0;
  std::size_t workspace = 0;
  std::size_t updates = 0;
  for (const Subtrees& own : ofThreads_) {
    entries += own.part.entries();
    workspace += own.part.workspace();
    updates += std::min(own.part.workspace(), triangle(static_cast<int>(own.border.size()) / partsOf<T>));
  }
  return static_cast<double>(
      sizeof(T) * (entries + std::max(workspace, updates + shared_.entries() + shared_.workspace())));
}

template <class T>
bool FactorForest<T>::factor(const LowerColumns& matrix, const FactorKind& kind, Updates<T>& updates,
                             InterruptCheck& interrupts) {
  std::atomic<bool> done = true;
  std::mutex lapackTurn;
  runTasks(static_cast<int>(ofThreads_.size()), [&](int thread) {
    Subtrees& own = ofThreads_[thread];
    if (!own.part.factor(matrix, kind, updates, interrupts, lapackTurn)) done = false;
    own.part.moveBorder(own.border, own.firstCopy);
  });
  if (!done || !shared_.factor(matrix, kind, updates, interrupts, lapackTurn)) return false;
  if (!feedsTop_) dropUpdates();
  return true;
}

template <class T>
void FactorForest<T>::dropUpdates() {
  for (Subtrees& own : ofThreads_) own.part.dropUpdates();
  shared_.dropUpdates();
}

template <class T>
long long FactorForest<T>::negativePivots() const {
  long long count = shared_.negativePivots();
  for (const Subtrees& own : ofThreads_) count += own.part.negativePivots();
  return count;
}

template <class T>
void FactorForest<T>::forward(Real<T>* x, int width) const {
  const auto row = [&](std::size_t i) { return x + i * width; };
  runTasks(static_cast<int>(ofThreads_.size()), [&](int thread) {
    const Subtrees& own = ofThreads_[thread];
    std::fill_n(row(own.firstCopy), own.border.size() * width, 0);
    own.part.forward(x, width);
  });
  for (const Subtrees& own : ofThreads_) {
    for (std::size_t k = 0; k < own.border.size(); ++k) {
      Real<T>* sum = row(own.border[k]);
      const Real<T>* copy = row(own.firstCopy + k);
#pragma omp simd
      for (int j = 0; j < width; ++j) sum[j] += copy[j];
    }
  }
  shared_.forward(x, width);
}

template <class T>
void FactorForest<T>::backward(Real<T>* x, int width) const {
  const auto row = [&](std::size_t i) { return x + i * width; };
  shared_.backward(x, width);
  runTasks(static_cast<int>(ofThreads_.size()), [&](int thread) {
    const Subtrees& own = ofThreads_[thread];
    for (std::size_t k = 0; k < own.border.size(); ++k)
      std::copy_n(row(own.border[k]), width, row(own.firstCopy + k));
    own.part.backward(x, width);
  });
}

EPIC_INSTANTIATE_CLASS(FactorForest);

}  // namespace epic::detail
