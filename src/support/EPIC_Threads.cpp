#include "EPIC_Threads.hpp"

#include <pthread.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>

#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

namespace epic::detail {
namespace {

using Task = std::function<void(int)>;

thread_local HostThreads* innermost = nullptr;
thread_local bool isInTask = false;
thread_local TaskClock* taskClock = nullptr;

int kokkosThreads() {
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency() : 1;
}

/// A thread that waits here spins across the gaps between a step's loops, and then sleeps, so that it takes
/// little from other processes on its core.
class Event {
 public:
  template <class Condition>
  void waitUntil(const Condition& holds) {
    constexpr std::chrono::microseconds spin{200};
    const auto end = std::chrono::steady_clock::now() + spin;
    while (!holds()) {
      if (std::chrono::steady_clock::now() < end) continue;
      std::unique_lock lock(mutex_);
      ++sleepers_;
      woken_.wait(lock, holds);
      --sleepers_;
    }
  }

  void notify() {
    if (sleepers_ == 0) return;
    const std::lock_guard lock(mutex_);
    woken_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable woken_;
  std::atomic<int> sleepers_ = 0;
};

/// Threads that start while this lives leave the program's signals to the thread that called it.
class SignalBlock {
 public:
  SignalBlock() {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before_);
  }
  SignalBlock(const SignalBlock&) = delete;
  SignalBlock& operator=(const SignalBlock&) = delete;
  ~SignalBlock() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// One call of runTasks, as a share of its tasks for each thread.
class Job {
 public:
  Job(int count, int shares, const Task& task) : count_(count), shares_(shares), task_(task) {
    std::fegetenv(&arithmetic_);
  }

  int shares() const { return shares_; }

  /// With a task for each, a thread gets the same rows in every loop, and finds them in its cache.
  void runShare(int share) {
    // A result must not depend on the thread, so each rounds and flushes as the caller does.
    std::fenv_t own;
    std::fegetenv(&own);
    std::fesetenv(&arithmetic_);
    isInTask = true;
    if (count_ == shares_) run(share);
    while (count_ > shares_ && (share = next_++) < count_) run(share);
    isInTask = false;
    std::fesetenv(&own);
  }

  void rethrowFailure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void run(int index) {
    if (index > failed_) return;
    try {
      task_(index);
    } catch (...) {
      // The thread is being cancelled, as Python does when it exits. The others still use its stack.
      while (!std::current_exception()) pause();
      const std::lock_guard lock(mutex_);
      if (index > failed_) return;
      failed_ = index;
      failure_ = std::current_exception();
    }
  }

  int count_;
  int shares_;
  const Task& task_;
  std::fenv_t arithmetic_{};
  std::atomic<int> next_ = 0;
  std::mutex mutex_;
  std::atomic<int> failed_ = count_;
  std::exception_ptr failure_;
};

void timeTasks(int count, int threads, const Task& task) {
  std::vector<double> busy(threads);
  const Task timed = [&](int index) {
    const auto start = std::chrono::steady_clock::now();
    task(index);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    *std::min_element(busy.begin(), busy.end()) += seconds.count();
    taskClock->work += seconds.count();
  };
  Job job(count, 1, timed);
  job.runShare(0);
  taskClock->span += *std::max_element(busy.begin(), busy.end());
  job.rethrowFailure();
}

}  // namespace

/// Any thread takes a share whose own thread has not come for it. So a job ends even if the others are kept
/// from their cores, could not be started, or were left behind by a fork.
class HostThreads::Pool {
 public:
  explicit Pool(int count) : shares_(count) {
    const SignalBlock block;
    workers_.reserve(count - 1);
    try {
      for (int own = 1; own < count; ++own) workers_.emplace_back([this, own] { serve(own); });
    } catch (const std::system_error&) {
      return;  // The system grants no more. The results stay the same.
    }
  }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  ~Pool() {
    isEnding_ = true;
    ++round_;
    begun_.notify();
    for (std::thread& worker : workers_) worker.join();
  }

  bool isInherited() const { return getpid() != process_; }

  void run(Job& job) {
    job_ = &job;
    unfinished_ = job.shares();
    for (int share = 0; share < job.shares(); ++share) shares_[share].isOpen = true;
    ++round_;
    if (!isInherited()) begun_.notify();
    takeShares(0);
    ended_.waitUntil([this] { return unfinished_ == 0; });
  }

 private:
  /// In a cache line of its own.
  struct alignas(64) Share {
    std::atomic<bool> isOpen = false;
  };

  void serve(int own) {
    for (unsigned seen = 0; !isEnding_; takeShares(own)) {
      begun_.waitUntil([&] { return round_ != seen; });
      seen = round_;
    }
  }

  void takeShares(int own) {
    const int count = static_cast<int>(shares_.size());
    for (int k = 0; k < count; ++k) {
      const int share = (own + k) % count;
      if (!shares_[share].isOpen || !shares_[share].isOpen.exchange(false)) continue;
      job_->runShare(share);
      if (--unfinished_ == 0) ended_.notify();
    }
  }

  std::vector<Share> shares_;
  /// It lives for as long as a share that was taken is unfinished.
  Job* job_ = nullptr;
  std::atomic<int> unfinished_ = 0;
  std::atomic<unsigned> round_ = 0;
  std::atomic<bool> isEnding_ = false;
  Event begun_;
  Event ended_;
  pid_t process_ = getpid();
  std::vector<std::thread> workers_;
};

HostThreads::HostThreads(int count) : count_(count), outer_(std::exchange(innermost, this)) {}

HostThreads::~HostThreads() {
  innermost = outer_;
  // The child of a fork from a callback would wait for ever for threads that it does not have.
  if (pool_ && pool_->isInherited()) static_cast<void>(pool_.release());
}

TaskClock::TaskClock() {
  taskClock = this;
}

TaskClock::~TaskClock() {
  taskClock = nullptr;
}

int threadCount() {
  if (isInTask) return 1;
  return innermost != nullptr ? innermost->count_ : kokkosThreads();
}

void runTasks(int count, const Task& task) {
  const int threads = count > 1 ? threadCount() : 1;
  if (threads == 1) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  if (taskClock != nullptr) return timeTasks(count, threads, task);
  Job job(count, std::min(count, threads), task);
  if (threads == kokkosThreads()) {
    using Policy = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>;
    Kokkos::parallel_for("EPIC::host::tasks", Policy(0, threads), [&job](int share) {
      if (share < job.shares()) job.runShare(share);
    });
    Kokkos::DefaultHostExecutionSpace().fence();
  } else {
    if (!innermost->pool_) innermost->pool_ = std::make_unique<HostThreads::Pool>(threads);
    innermost->pool_->run(job);
  }
  job.rethrowFailure();
}

}  // namespace epic::detail
