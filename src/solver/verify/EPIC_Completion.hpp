// Once all pairs have passed: whether the list is whole, by a count where one can be had and else by the
// guard.
#pragma once

#include <functional>
#include <string>

#include "AnasaziEPICTypes.hpp"
#include "EPIC_Certificate.hpp"
#include "solver/iteration/EPIC_Iteration.hpp"

namespace epic::detail {

template <class Scalar>
class Completion {
 public:
  /// It fills in the report's guard and certificate. `proceed` is asked after each step of the guard.
  Completion(Iteration<Scalar>& iteration, const SolveHooks& hooks, Anasazi::EPICReport& report,
             std::function<bool()> proceed);

  /// True if the iteration has a missed direction to go on with. Throws a NumericalFailure if a count shows
  /// values that cannot be found.
  bool findsMissedValue();
  /// Once that is false: why the list may still lack a value, as a sentence. Empty if it is whole.
  const std::string& doubt() const { return doubt_; }
  /// All the values look null, and no count shows that the spectrum goes on from them without a gap.
  bool areAllNullModes();

 private:
  bool guardFinds(bool insists);
  Certificate count(double clearance, bool atAnyPrice);

  Iteration<Scalar>& iteration_;
  const Settings& settings_;
  const SolveHooks& hooks_;
  Anasazi::EPICReport& report_;
  std::function<bool()> proceed_;
  int finds_ = 0;
  bool interrupted_ = false;
  std::string doubt_;
};

}  // namespace epic::detail
