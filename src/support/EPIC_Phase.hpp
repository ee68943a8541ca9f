// Lets a front end name and stop the long work between steps: an ordering, a factorisation, a set-up.
#pragma once

#include <Teuchos_Comm.hpp>

#include <functional>

namespace epic::detail {

/// Thrown on all ranks alike. It is no std::exception, so that nothing takes it for a failure to work around.
struct Interruption {};

/// While it lives, it watches the solves of this thread. All ranks have one, or none does.
class PhaseWatch {
 public:
  /// Gets the name of the phase as that begins, and often while it runs. False, on any rank, asks all to
  /// stop; the progress callback must then do the same. Ranks call it out of step, so it must not
  /// communicate.
  using Callback = std::function<bool(const char* phase)>;

  explicit PhaseWatch(Callback callback);
  PhaseWatch(const PhaseWatch&) = delete;
  PhaseWatch& operator=(const PhaseWatch&) = delete;
  ~PhaseWatch();

  /// Null if nobody watches.
  static PhaseWatch* current();
  /// An Interruption has been thrown. The same on all ranks.
  static bool hasInterrupted();

  /// This rank's own wish.
  bool wantsToStop() const { return hasInterrupted_ || !callback_(phase_); }
  /// For when all ranks know of the wish.
  [[noreturn]] void interrupt();

 private:
  friend void enterPhase(const char* name, const Teuchos::Comm<int>& comm);

  Callback callback_;
  PhaseWatch* outer_;
  const char* phase_ = "";
  bool hasInterrupted_ = false;
};

/// Collective. Throws Interruption if a rank wants to stop. The name is a literal.
void enterPhase(const char* name, const Teuchos::Comm<int>& comm);
/// The same, within a phase.
void stopIfAsked(const Teuchos::Comm<int>& comm);

}  // namespace epic::detail
