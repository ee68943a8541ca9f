// The manager's loop: steps until the pairs have converged and none is missed, and reports how it ended.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "AnasaziEPICTypes.hpp"
#include "solver/iteration/EPIC_Iteration.hpp"
#include "solver/verify/EPIC_Completion.hpp"

namespace epic::detail {

template <class Scalar>
class Solve {
 public:
  /// `startTime` is the wall time at which set-up began.
  Solve(Iteration<Scalar>& iteration, SolveHooks hooks, double startTime);

  /// Fills in all of the report but what concerns the choice of T.
  Anasazi::EPICReport run(const VectorSource& start);

 private:
  void initialize(const VectorSource& start);
  Anasazi::EPICStopReason iterate();
  Anasazi::EPICStopReason conclude();
  bool findsMissedValue();
  void addWarnings();
  long long columnsLeft() const;
  int iterations(long long columns) const;
  bool announce();
  bool announce(Anasazi::EPICProgress progress);
  void recordPairs(bool trusted);
  std::string describeEnd() const;

  Iteration<Scalar>& iteration_;
  const Settings& settings_;
  SolveHooks hooks_;
  double startTime_;
  Anasazi::EPICReport report_;
  bool interrupted_ = false;
  bool stoppedByTest_ = false;
  int guardSteps_ = 0;
  Completion<Scalar> completion_;
};

}  // namespace epic::detail
