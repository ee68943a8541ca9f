// Lets a wish to stop reach ranks that are each deep in work of their own.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <thread>

#include "EPIC_Ranks.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail {

class InterruptCheck {
 public:
  /// Counts the entries that the work has gone over, and now and then throws Interruption if that is asked.
  /// Only the thread that began the work may ask. The others follow it.
  void pass(std::size_t entries) {
    if (std::this_thread::get_id() == caller_) return count(entries);
    if (hasStopped_) throw Interruption();
  }

 private:
  void count(std::size_t entries);

  /// Milliseconds of work: far more than a check takes, and far less than a user notices.
  static constexpr std::size_t entriesBetweenChecks = 1'000'000;

  friend void interruptibly(const Ranks& ranks, const std::function<void(InterruptCheck&)>& work);

  std::function<void()> check_;
  std::size_t sinceCheck_ = 0;
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<bool> hasStopped_ = false;
};

/// As Ranks::together, but throws Interruption on all ranks soon after the PhaseWatch of one asks for it.
void interruptibly(const Ranks& ranks, const std::function<void(InterruptCheck&)>& work);

}  // namespace epic::detail
