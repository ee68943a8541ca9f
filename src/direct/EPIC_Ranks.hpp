// The few collective operations that the direct solver needs, with or without MPI.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <algorithm>
#include <cstddef>
#include <new>
#include <numeric>
#include <vector>

namespace epic::detail {

/// How many items go to each rank, and come from each.
struct Traffic {
  std::vector<int> sent, received;

  Traffic reversed() const { return {received, sent}; }
};

/// The ranks of a communicator, each with a consecutive run of the rows. The first rank is the root.
class Ranks {
 public:
  Ranks(Teuchos::RCP<const Teuchos::Comm<int>> comm, std::size_t ownRows);

  const Teuchos::Comm<int>& comm() const { return *comm_; }
  int size() const { return comm_->getSize(); }
  int rank() const { return comm_->getRank(); }
  bool isRoot() const { return rank() == 0; }

  std::size_t firstRow(int ofRank) const { return firstRow_[ofRank]; }
  std::size_t firstRow() const { return firstRow_[rank()]; }
  std::size_t ownRows() const { return firstRow_[rank() + 1] - firstRow(); }
  std::size_t allRows() const { return firstRow_.back(); }
  int ownerOf(std::size_t row) const {
    return static_cast<int>(std::upper_bound(firstRow_.begin(), firstRow_.end(), row) - firstRow_.begin()) -
           1;
  }

  bool all(bool holds) const { return max(holds ? 0 : 1) == 0; }
  double max(double value) const;
  void maxOfEach(std::vector<double>& values) const;
  double sum(double value) const;
  template <class T>
  void sumOfEach(const T* values, std::size_t count, T* sums) const;

  /// Runs work that does not communicate, and throws std::bad_alloc on all ranks if it did on one.
  template <class Work>
  void together(const Work& work) const {
    bool done = true;
    try {
      work();
    } catch (const std::bad_alloc&) {
      done = false;
    }
    if (!all(done)) throw std::bad_alloc();
  }

  /// On the root, the values of all ranks in turn. Elsewhere empty.
  template <class T>
  std::vector<T> gather(const T* values, std::size_t count) const {
    const std::vector<std::size_t> start = starts(count);
    std::vector<T> whole;
    together([&] { whole.resize(isRoot() ? start.back() : 0); });
    gatherBytes(start, sizeof(T), values, whole.data());
    return whole;
  }

  /// Sends and receives consecutive runs of items, in the order of the ranks. An item is `width` values.
  template <class T>
  void exchange(const Traffic& traffic, const T* leaving, T* arriving, int width = 1) const {
    exchangeBytes(traffic, static_cast<int>(sizeof(T)) * width, leaving, arriving);
  }

  /// Sends each item to rankOf(item). Those that arrive are in the order of the ranks, and then in their own.
  template <class T, class RankOf>
  std::vector<T> deliver(const std::vector<T>& items, const RankOf& rankOf) const {
    const std::vector<int> one(size(), 1);
    Traffic traffic{std::vector<int>(size()), one};
    for (const T& item : items) ++traffic.sent[rankOf(item)];
    exchange({one, one}, traffic.sent.data(), traffic.received.data());
    std::vector<T> leaving;
    std::vector<T> arriving;
    together([&] {
      leaving.resize(items.size());
      arriving.resize(std::accumulate(traffic.received.begin(), traffic.received.end(), std::size_t{0}));
    });
    std::vector<std::size_t> next(size());
    std::exclusive_scan(traffic.sent.begin(), traffic.sent.end(), next.begin(), std::size_t{0});
    for (const T& item : items) leaving[next[rankOf(item)]++] = item;
    exchange(traffic, leaving.data(), arriving.data());
    return arriving;
  }

  /// From one value for each own row to one for every row, on every rank.
  template <class T>
  void shareRows(const std::vector<T>& own, std::vector<T>& whole) const {
    together([&] { whole.resize(allRows()); });
    gatherBytes(firstRow_, sizeof(T), own.data(), whole.data());
    broadcast(whole.data(), whole.size());
  }

  template <class T>
  void broadcast(T* values, std::size_t count) const {
    broadcastBytes(values, count * sizeof(T));
  }

  template <class T>
  void broadcast(std::vector<T>& values) const {
    std::size_t count = values.size();
    broadcast(&count, 1);
    together([&] { values.resize(count); });
    broadcast(values.data(), count);
  }

 private:
  /// The sums of the counts of the ranks before each, and then the total.
  std::vector<std::size_t> starts(std::size_t count) const;
  void gatherBytes(const std::vector<std::size_t>& start, std::size_t unit, const void* own,
                   void* whole) const;
  void exchangeBytes(const Traffic& traffic, int unit, const void* leaving, void* arriving) const;
  void broadcastBytes(void* data, std::size_t bytes) const;

  /// A duplicate, so that no message of the caller's can be taken for one of these.
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  std::vector<std::size_t> firstRow_;
};

}  // namespace epic::detail
