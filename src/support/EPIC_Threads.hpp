// The host's threads. They serve every node of Tpetra, a Serial one and a GPU's included.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace epic::detail {

inline constexpr int mostThreads = 4096;

/// While it lives, the work of this thread is shared among so many. They are Kokkos' own if it has just that
/// many. Otherwise they start with the first loop that needs them and end with this, so a fork finds none.
class HostThreads {
 public:
  explicit HostThreads(int count);
  HostThreads(const HostThreads&) = delete;
  HostThreads& operator=(const HostThreads&) = delete;
  ~HostThreads();

 private:
  class Pool;
  friend int threadCount();
  friend void runTasks(int count, const std::function<void(int)>& task);

  int count_;
  HostThreads* outer_;
  std::unique_ptr<Pool> pool_;
};

/// While it lives, this thread runs all tasks itself, and times them. That predicts what more cores would
/// gain.
class TaskClock {
 public:
  TaskClock();
  TaskClock(const TaskClock&) = delete;
  TaskClock& operator=(const TaskClock&) = delete;
  ~TaskClock();

  /// In seconds: all the tasks, and the wait for the last of each call if the threads had cores of their own.
  double work = 0;
  double span = 0;
};

/// That of the innermost HostThreads, or else Kokkos'. Inside a task it is 1.
int threadCount();

/// Calls task(0) to task(count − 1) on any of the threads, so none may wait for another to start. They are
/// begun in order if there are more of them than threads. The exception of the first that throws is rethrown.
void runTasks(int count, const std::function<void(int)>& task);

/// The part of a loop that one task takes.
struct IndexRange {
  int index;
  std::ptrdiff_t first;
  std::ptrdiff_t last;
};

/// A loop over fewer rows than this for each thread ends before the threads have woken.
inline constexpr std::ptrdiff_t leastRowsPerThread = 1024;

/// It depends on the number of threads alone, and not on which are free, so sums keep their order.
inline int rangeCount(std::ptrdiff_t rows) {
  return static_cast<int>(std::clamp<std::ptrdiff_t>(rows / leastRowsPerThread, 1, threadCount()));
}

template <class Work>
void forEachRange(std::ptrdiff_t rows, const Work& work) {
  const int count = rangeCount(rows);
  const auto task = [&](int index) {
    work(IndexRange{index, rows * index / count, rows * (index + 1) / count});
  };
  runTasks(count, std::cref(task));
}

/// What the work returns for each range, in their order.
template <class Work>
auto mapRanges(std::ptrdiff_t rows, const Work& work) {
  std::vector<decltype(work(IndexRange{}))> results(rangeCount(rows));
  forEachRange(rows, [&](IndexRange range) { results[range.index] = work(range); });
  return results;
}

template <class Work>
void forEachIndex(std::ptrdiff_t rows, const Work& work) {
  forEachRange(rows, [&](IndexRange range) {
    for (std::ptrdiff_t i = range.first; i < range.last; ++i) work(i);
  });
}

/// Joins the terms of all rows. `neutral` starts each range.
template <class Value, class Join, class Term>
Value reduceIndices(std::ptrdiff_t rows, Value neutral, const Join& join, const Term& term) {
  const std::vector<Value> parts = mapRanges(rows, [&](IndexRange range) {
    Value part = neutral;
    for (std::ptrdiff_t i = range.first; i < range.last; ++i) part = join(part, term(i));
    return part;
  });
  for (const Value& part : parts) neutral = join(neutral, part);
  return neutral;
}

template <class Value, class Term>
Value sumOver(std::ptrdiff_t rows, const Term& term) {
  return reduceIndices(rows, Value(0), std::plus<Value>(), term);
}

template <class Test>
long long countWhere(std::ptrdiff_t rows, const Test& holds) {
  return sumOver<long long>(rows, [&](std::ptrdiff_t row) { return holds(row) ? 1 : 0; });
}

/// At least `floor`. A NaN is passed over.
template <class Value, class Term>
Value greatestOver(std::ptrdiff_t rows, Value floor, const Term& term) {
  return reduceIndices(
      rows, floor, [](Value a, Value b) { return std::max(a, b); }, term);
}

}  // namespace epic::detail
