#include "EPIC_InterruptCheck.hpp"

#include <array>

#include "support/EPIC_Phase.hpp"
#include "support/EPIC_RawComm.hpp"

namespace epic::detail {
namespace {

/// One all-reduce after another, for which no rank waits while it has work. All see the same results in the
/// same order, so they leave after the same round.
class Rounds {
 public:
  Rounds(const Ranks& ranks, PhaseWatch& watch) : ranks_(ranks), watch_(watch) {}

  void look() {
    if (isOpen_ && !closes(false)) return;
    open(true);
  }

  /// Takes part until no rank works any more.
  void finish() {
    while (!(isOpen_ && closes(true) && !anyWorks())) open(false);
  }

 private:
  bool anyWorks() const { return any_[1] != 0; }

  void open(bool works) {
    any_ = {watch_.wantsToStop() ? 1 : 0, works ? 1 : 0};
    isOpen_ = true;
#ifdef HAVE_TEUCHOS_MPI
    if (ranks_.size() > 1) {
      MPI_Iallreduce(MPI_IN_PLACE, any_.data(), 2, MPI_INT, MPI_MAX, rawComm(ranks_.comm()), &request_);
    }
#endif
  }

  bool closes([[maybe_unused]] bool waits) {
    int isDone = 1;
#ifdef HAVE_TEUCHOS_MPI
    if (ranks_.size() > 1 && waits) MPI_Wait(&request_, MPI_STATUS_IGNORE);
    if (ranks_.size() > 1 && !waits) MPI_Test(&request_, &isDone, MPI_STATUS_IGNORE);
#endif
    if (isDone != 0 && any_[0] != 0) watch_.interrupt();
    return isDone != 0;
  }

  const Ranks& ranks_;
  PhaseWatch& watch_;
  /// Whether a rank wants to stop, and whether one still works.
  std::array<int, 2> any_{};
  bool isOpen_ = false;
#ifdef HAVE_TEUCHOS_MPI
  MPI_Request request_ = MPI_REQUEST_NULL;
#endif
};

}  // namespace

void InterruptCheck::count(std::size_t entries) {
  sinceCheck_ += entries;
  if (sinceCheck_ < entriesBetweenChecks || !check_) return;
  sinceCheck_ = 0;
  try {
    check_();
  } catch (const Interruption&) {
    hasStopped_ = true;
    throw;
  }
}

void interruptibly(const Ranks& ranks, const std::function<void(InterruptCheck&)>& work) {
  InterruptCheck interrupts;
  PhaseWatch* watch = PhaseWatch::current();
  if (watch == nullptr) return ranks.together([&] { work(interrupts); });

  Rounds rounds(ranks, *watch);
  interrupts.check_ = [&] { rounds.look(); };
  ranks.together([&] {
    try {
      work(interrupts);
    } catch (const std::bad_alloc&) {
      rounds.finish();
      throw;
    }
    rounds.finish();
  });
}

}  // namespace epic::detail
