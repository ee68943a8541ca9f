// Lets a wish to stop reach ranks that are each deep in work of their own.
#pragma once

#include <cstddef>
#include <functional>

#include "EPIC_Ranks.hpp"

namespace epic::detail {

class Lookout {
 public:
  /// Counts the entries that the work has gone over, and now and then throws Interruption if that is asked.
  void pass(std::size_t entries) {
    sinceLook_ += entries;
    if (sinceLook_ < entriesBetweenLooks) return;
    sinceLook_ = 0;
    if (look_) look_();
  }

 private:
  /// Milliseconds of work: far more than a look takes, and far less than a user notices.
  static constexpr std::size_t entriesBetweenLooks = 1'000'000;

  friend void interruptibly(const Ranks& ranks, const std::function<void(Lookout&)>& work);

  std::function<void()> look_;
  std::size_t sinceLook_ = 0;
};

/// As Ranks::together, but throws Interruption on all ranks soon after the PhaseWatch of one asks for it.
void interruptibly(const Ranks& ranks, const std::function<void(Lookout&)>& work);

}  // namespace epic::detail
