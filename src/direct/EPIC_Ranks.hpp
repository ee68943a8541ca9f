// The few collective operations that the direct solver needs, with or without MPI.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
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

  /// forEach(send) calls send(rank, item) for all that leaves, and is run twice. The items that arrive are in
  /// the order of the ranks, and then in their own.
  template <class T, class ForEach>
  std::vector<T> deliver(const ForEach& forEach) const {
    std::vector<std::size_t> next(size() + 1);
    forEach([&](int rank, const T& /*item*/) { ++next[rank + 1]; });
    const std::vector<int> one(size(), 1);
    Traffic traffic{{next.begin() + 1, next.end()}, one};
    std::partial_sum(next.begin(), next.end(), next.begin());
    exchange({one, one}, traffic.sent.data(), traffic.received.data());
    std::vector<T> leaving;
    std::vector<T> arriving;
    together([&] {
      const auto count = std::accumulate(traffic.received.begin(), traffic.received.end(), std::size_t{0});
      if (std::max(count, next.back()) > std::numeric_limits<int>::max()) throw std::bad_alloc();
      leaving.resize(next.back());
      arriving.resize(count);
    });
    forEach([&](int rank, const T& item) { leaving[next[rank]++] = item; });
    exchange(traffic, leaving.data(), arriving.data());
    return arriving;
  }

  template <class T, class RankOf>
  std::vector<T> deliver(const std::vector<T>& items, const RankOf& rankOf) const {
    return deliver<T>([&](const auto& send) {
      for (const T& item : items) send(static_cast<int>(rankOf(item)), item);
    });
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
