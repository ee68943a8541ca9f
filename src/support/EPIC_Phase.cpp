#include "EPIC_Phase.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <utility>

namespace epic::detail {
namespace {

thread_local PhaseWatch* innermost = nullptr;

}  // namespace

PhaseWatch::PhaseWatch(Callback callback)
    : callback_(std::move(callback)), outer_(std::exchange(innermost, this)) {}

PhaseWatch::~PhaseWatch() {
  innermost = outer_;
}

PhaseWatch* PhaseWatch::current() {
  return innermost;
}

bool PhaseWatch::hasInterrupted() {
  return innermost != nullptr && innermost->hasInterrupted_;
}

void PhaseWatch::interrupt() {
  hasInterrupted_ = true;
  throw Interruption();
}

void enterPhase(const char* name, const Teuchos::Comm<int>& comm) {
  if (innermost != nullptr) innermost->phase_ = name;
  stopIfAsked(comm);
}

void stopIfAsked(const Teuchos::Comm<int>& comm) {
  if (innermost == nullptr) return;
  int anywhere = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, innermost->wantsToStop() ? 1 : 0, Teuchos::outArg(anywhere));
  if (anywhere != 0) innermost->interrupt();
}

}  // namespace epic::detail
