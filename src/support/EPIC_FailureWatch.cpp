#include "EPIC_FailureWatch.hpp"

#include <array>
#include <chrono>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <thread>
#include <typeinfo>
#include <utility>
#include <vector>

#include "EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

std::exception_ptr failureOf(const std::function<void()>& work) {
  try {
    work();
    return nullptr;
  } catch (...) {
    if (!std::current_exception()) throw;  // The thread is being cancelled.
    return std::current_exception();
  }
}

thread_local FailureWatch::Channel* innermost = nullptr;

}  // namespace

#ifdef HAVE_TEUCHOS_MPI
namespace {

/// Of fixed size, since the failure may be a lack of memory. Trilinos' messages run to a page.
using Text = std::array<char, 4096>;

struct Cause {
  /// Stands for the exception's type. Zero where there was none.
  int kind = 0;
  bool isLackOfMemory = false;
  Text text{};
};

class LackOfMemoryElsewhere : public std::bad_alloc {
 public:
  explicit LackOfMemoryElsewhere(const Text& text) : text_(text) {}
  const char* what() const noexcept override { return text_.data(); }

 private:
  Text text_;
};

Cause causeOf(const std::exception_ptr& failure, const char* task, int rank) {
  Cause cause;
  const auto describe = [&](const char* words) {
    std::snprintf(cause.text.data(), cause.text.size(), "EPIC: rank %d failed in %s: %s", rank, task, words);
  };
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    cause.kind = 2 + static_cast<int>(typeid(error).hash_code() % (INT_MAX - 2));
    cause.isLackOfMemory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    describe(typeid(error) == typeid(std::bad_alloc) ? "out of memory" : error.what());
  } catch (...) {
    cause.kind = 1;
    describe("an exception that is no std::exception");
  }
  return cause;
}

/// Ranks that fail alike do so right after an exchange, and arrive far sooner than this.
std::chrono::duration<double> patience() {
  constexpr double usualSeconds = 5;
  const char* given = std::getenv("EPIC_FAILURE_WAIT");
  const double seconds = given != nullptr ? std::strtod(given, nullptr) : 0;
  return std::chrono::duration<double>(seconds > 0 ? seconds : usualSeconds);
}

}  // namespace

class FailureWatch::Channel {
 public:
  explicit Channel(const Teuchos::Comm<int>& comm) : rank_(comm.getRank()), ranks_(comm.getSize()) {
    MPI_Comm_dup(rawComm(comm), &comm_);
  }
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel() { MPI_Comm_free(&comm_); }

  /// The work may raise the flag, which is then raised on all ranks.
  std::exception_ptr attempt(const char* task, const std::function<void()>& work, bool& flag) {
    const int number = tasks_ = tasks_ % INT_MAX + 1;
    std::exception_ptr failure = failureOf(work);
    if (hasEnded_ && failure) std::rethrow_exception(failure);

    Cause cause;
    if (failure) cause = causeOf(failure, task, rank_);
    // A value and its negative give the greatest and the least.
    Outcome all{number, -number, cause.kind, -cause.kind, failure ? -rank_ : -ranks_};
    all.owesCleanUp = cleanUps_.empty() ? 0 : 1;
    all.flag = flag ? 1 : 0;
    findGreatest(all, cause);
    flag = all.flag != 0;
    if (all.task == -all.minusTask && all.kind == -all.minusKind) {
      for (const auto& cleanUp : std::exchange(cleanUps_, {})) cleanUp();
      return failure;
    }

    hasEnded_ = true;
    MPI_Bcast(&cause, sizeof cause, MPI_BYTE, -all.minusFirstFailed % ranks_, comm_);
    if (all.owesCleanUp != 0) endJob(cause);
    if (failure) std::rethrow_exception(failure);
    if (cause.isLackOfMemory) throw LackOfMemoryElsewhere(cause.text);
    throw std::runtime_error(cause.text.data());
  }

  /// False if the clean-up need not wait.
  bool defers(std::function<void()>& cleanUp) {
    if (hasEnded_ || std::uncaught_exceptions() == 0) return false;
    cleanUps_.push_back(std::move(cleanUp));
    return true;
  }

 private:
  struct Outcome {
    int task, minusTask, kind, minusKind, minusFirstFailed, owesCleanUp = 0, flag = 0;
  };

  // The others may be waiting for this rank in an exchange that it has left.
  void findGreatest(Outcome& outcome, const Cause& own) const {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, &outcome, sizeof outcome / sizeof(int), MPI_INT, MPI_MAX, comm_, &request);
    const auto deadline = std::chrono::steady_clock::now() + patience();
    int isDone = 0;
    while (own.kind != 0 && isDone == 0) {
      if (std::chrono::steady_clock::now() > deadline) endJob(own);
      std::this_thread::yield();
      MPI_Test(&request, &isDone, MPI_STATUS_IGNORE);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  }

  void endJob(const Cause& cause) const {
    std::fprintf(stderr, "%s\nEPIC: the ranks cannot end the solve together, so the job is ended.\n",
                 cause.text.data());
    std::fflush(stderr);
    MPI_Abort(comm_, exitStatus);
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_;
  int ranks_;
  /// Counts those begun, so that ranks can tell whether they have come to the end of the same one.
  int tasks_ = 0;
  bool hasEnded_ = false;
  std::vector<std::function<void()>> cleanUps_;
};
#else
class FailureWatch::Channel {
 public:
  explicit Channel(const Teuchos::Comm<int>& /*comm*/) {}
  static std::exception_ptr attempt(const char* /*task*/, const std::function<void()>& work, bool& /*flag*/) {
    return failureOf(work);
  }
  static bool defers(std::function<void()>& /*cleanUp*/) { return false; }
};
#endif

FailureWatch::FailureWatch(const Teuchos::Comm<int>* comm)
    : channel_(comm != nullptr && comm->getSize() > 1 ? std::make_unique<Channel>(*comm) : nullptr),
      outer_(std::exchange(innermost, channel_.get())) {}

FailureWatch::~FailureWatch() {
  innermost = outer_;
}

std::exception_ptr attempt(const char* task, const std::function<void()>& work) {
  bool unused = false;
  return innermost != nullptr ? innermost->attempt(task, work, unused) : failureOf(work);
}

void together(const char* task, const std::function<void()>& work) {
  if (innermost == nullptr) return work();
  if (const std::exception_ptr failure = attempt(task, work)) std::rethrow_exception(failure);
}

bool holdsOnAnyRank(const char* task, const std::function<bool()>& question) {
  if (innermost == nullptr) return question();
  bool holds = false;
  const auto ask = [&] { holds = question(); };
  if (const std::exception_ptr failure = innermost->attempt(task, ask, holds))
    std::rethrow_exception(failure);
  return holds;
}

void cleanUpTogether(std::function<void()> cleanUp) {
  if (innermost == nullptr || !innermost->defers(cleanUp)) cleanUp();
}

}  // namespace epic::detail
