// What to try when the leading open pair stalls, and what to blame if nothing helps.
#pragma once

#include <functional>

#include "EPIC_Method.hpp"
#include "EPIC_Start.hpp"
#include "solver/verify/EPIC_StoppingTest.hpp"

namespace epic::detail {

template <class Scalar>
class StallWatch {
 public:
  using Number = Real<Scalar>;

  StallWatch(Operators<Scalar>& operators, const SearchSpace<Scalar>& space, StoppingTest<Scalar>& test,
             const OperatorProbe<Number>& probe)
      : operators_(operators), space_(space), test_(test), probe_(probe) {}

  /// Whether to compute the pencil and the stored products anew before the next step.
  bool needsRefresh(int leader, int steps) const;
  /// Whether to take the next step without T. Asked once a step.
  bool needsSmoothing(int leader, const Method& method);
  /// Whether to put a step of inverse iteration in its place, with an exact T. Asked once a step.
  bool needsPolish(int leader, const Method& method, int steps, bool hasRelapsed, bool wasFruitless);
  /// Counts a stalled pair as at the floor if an operator that is symmetric only to its own noise explains
  /// it.
  bool acceptsNoise(int leader);
  /// False if the pair has stopped improving and rounding explains it, in which case a better T is asked for
  /// first. Throws a NumericalFailure if it has stopped for another cause. `regularization` is that of
  /// PreconditionerControl.
  bool requireProgress(int leader, const Method& method, int fruitlessSteps, double regularization,
                       const std::function<bool()>& improvePreconditioner);

 private:
  bool mayBeRoughNoise(int leader) const;
  bool gainsOnlyNoise(const Method& method);
  bool giveUp(int leader);
  bool isAsymmetryToBlame(int leader) const;
  void requireDefinitePreconditioner(int leader, const Method& method);

  Operators<Scalar>& operators_;
  const SearchSpace<Scalar>& space_;
  StoppingTest<Scalar>& test_;
  const OperatorProbe<Number>& probe_;
  /// The pair last smoothed, and the steps since that began.
  int smoothed_ = -1;
  int sinceSmoothingBegan_ = 0;
  int lastPolish_ = 0;
  int polishes_ = 0;
};

}  // namespace epic::detail
