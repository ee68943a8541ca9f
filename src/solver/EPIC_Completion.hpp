// Once all pairs have passed: whether the list is whole, by a count where one can be had and else by the
// guard.
#pragma once

#include <functional>

#include "../AnasaziEPICTypes.hpp"
#include "EPIC_Certificate.hpp"
#include "EPIC_Iteration.hpp"

namespace epic::detail {

template <class Scalar>
class Completion {
 public:
  /// It fills in the report's guard and certificate, and adds to its warnings. `proceed` is asked after each
  /// step of the guard.
  Completion(Iteration<Scalar>& iteration, const SolveHooks& hooks, Anasazi::EPICReport& report,
             std::function<bool()> proceed);

  /// True if the iteration has a missed direction to go on with. Throws a NumericalFailure if a count shows
  /// values that cannot be found.
  bool findsMissedValue();

 private:
  bool guardFinds(bool insists);
  Certificate count(double clearance);

  Iteration<Scalar>& iteration_;
  const Settings& settings_;
  const SolveHooks& hooks_;
  Anasazi::EPICReport& report_;
  std::function<bool()> proceed_;
  int finds_ = 0;
  bool interrupted_ = false;
};

}  // namespace epic::detail
