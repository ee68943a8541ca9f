#include "EPIC_Signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>
#include <initializer_list>

namespace epic::cli {
namespace {

constexpr long long never = -1;
std::atomic<long long> firstRequestMilliseconds{never};
static_assert(decltype(firstRequestMilliseconds)::is_always_lock_free, "a signal handler uses it");

/// Launchers deliver one signal twice, to the process and to its group, so a quick repeat means nothing.
void noteRequest(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1'000'000;
  long long first = never;
  if (!firstRequestMilliseconds.compare_exchange_strong(first, now) && signal == SIGINT &&
      now - first >= 1000) {
    static_cast<void>(std::signal(SIGINT, SIG_DFL));
    static_cast<void>(std::raise(SIGINT));
  }
}

}  // namespace

void deferStopSignals() {
  struct sigaction action = {};
  sigemptyset(&action.sa_mask);
  action.sa_flags = SA_RESTART;
  action.sa_handler = noteRequest;
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) {
    sigaction(signal, &action, nullptr);
  }
  // The write then fails, which is reported and cleaned up.
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
}

bool stopRequested() {
  return firstRequestMilliseconds != never;
}

}  // namespace epic::cli
