// A binary heap of nodes whose gains only rise. Of equal gains, the one that changed last comes first.
#pragma once

#include <cstdint>
#include <vector>

namespace epic::detail {

class GainQueue {
 public:
  explicit GainQueue(int nodes) : place_(nodes) {}

  bool empty() const { return heap_.empty(); }
  void clear() { heap_.clear(); }

  void push(int node, int gain) {
    heap_.emplace_back();
    siftUp(heap_.size() - 1, {gain * unit + changes_++, node, gain});
  }

  /// The node is in the queue.
  void raise(int node, int amount) {
    const int gain = heap_[place_[node]].gain + amount;
    siftUp(place_[node], {gain * unit + changes_++, node, gain});
  }

  int pop() {
    const int top = heap_.front().node;
    const Entry last = heap_.back();
    heap_.pop_back();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < heap_.size(); hole = child, child = 2 * child + 1) {
      if (child + 1 < heap_.size()) child += heap_[child + 1].key > heap_[child].key ? 1 : 0;
      put(hole, heap_[child]);
    }
    if (!heap_.empty()) siftUp(hole, last);
    return top;
  }

 private:
  struct Entry {
    std::int64_t key;
    int node;
    int gain;
  };
  static constexpr std::int64_t unit = std::int64_t{1} << 32;

  void put(std::size_t place, Entry entry) {
    heap_[place] = entry;
    place_[entry.node] = static_cast<int>(place);
  }

  void siftUp(std::size_t hole, Entry entry) {
    for (; hole > 0 && heap_[(hole - 1) / 2].key < entry.key; hole = (hole - 1) / 2) {
      put(hole, heap_[(hole - 1) / 2]);
    }
    put(hole, entry);
  }

  std::vector<Entry> heap_;
  std::vector<int> place_;
  std::uint32_t changes_ = 0;
};

}  // namespace epic::detail
