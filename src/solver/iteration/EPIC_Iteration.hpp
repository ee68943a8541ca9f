// One solve in progress: which pairs to work on, and the upkeep around each step.
#pragma once

#include <memory>
#include <vector>

#include "EPIC_Method.hpp"
#include "EPIC_Shape.hpp"
#include "EPIC_StallWatch.hpp"
#include "EPIC_Start.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"
#include "solver/verify/EPIC_Guard.hpp"
#include "solver/verify/EPIC_StoppingTest.hpp"

namespace epic::detail {

template <class Scalar>
class Lanczos;
template <class Scalar>
class Window;

/// Those two call it after each step, with the columns expanded so far. False stops them.
using Announce = std::function<bool(Anasazi::EPICProgress, long long)>;

/// A numerical outcome that ends the solve is thrown as a NumericalFailure.
template <class Scalar>
class Iteration {
 public:
  using Number = Real<Scalar>;

  Iteration(Operators<Scalar>& operators, PreconditionerControl* control, const Settings& settings, int nev,
            std::vector<VectorSource> constraints);

  /// Probes the operators, and imposes the constraints.
  void prepare();
  void begin(const VectorSource& start);
  void initialize(const VectorSource& start) {
    prepare();
    begin(start);
  }
  bool isInitialized() const { return initialized_; }

  /// Measures residuals until it has found at most `mostColumns` pairs for the next step, or none is left.
  void assess(const Verdict& verdict, long long mostColumns);
  bool isSettled() const { return active_.empty(); }
  void step();
  /// False, or a NumericalFailure, if the pairs being worked on have stopped improving.
  bool requireProgress();

  /// Makes the Ritz vectors explicit, and judges each on a residual computed afresh from A and M.
  void verify();
  bool isVerified() const { return verified_; }
  /// Of the wanted values, when last verified.
  const std::vector<double>& errorEstimates() const { return errorEstimates_; }

  /// Only when verified: the Ritz vectors beyond the wanted ones. There may be none.
  Columns spareVectors() const;

  /// Values that look null need no gap above them in the list itself.
  void acceptNullModes() { test_.acceptNullModes(); }
  bool hasExactT() const { return control_ != nullptr && control_->isFactored(); }

  /// A search for a missed value has ended with none.
  bool isProbed() const { return isProbed_; }
  /// False where the solve itself was a search from enough random vectors.
  bool needsGuard() const;
  /// Only when verified.
  GuardResult guard(bool oneIsMissing, const std::function<bool()>& proceed);

  const Settings& settings() const { return settings_; }
  int nev() const { return nev_; }
  /// The Ritz pairs on show: nev or more once initialized.
  int numPairs() const;
  Number value(int pair) const { return space_.ritz().values[pair]; }
  /// Of all pairs on show, measured once between steps.
  const std::vector<Measurement<Number>>& measurements(bool massNorm);
  /// Forms the given Ritz vectors, and hands them over for as long as the call lasts.
  void withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use);
  /// Frees all that `withRitzVectors` does not need, so that the answer can take its place in memory.
  void finish();

  const StoppingTest<Scalar>& test() const { return test_; }
  const Operators<Scalar>& operators() const { return operators_; }
  const RowFacts& rows() const { return operators_.rows(); }
  bool isConstrained() const { return space_.frozen() > 0; }
  int dimension() const { return space_.dimension(); }
  int steps() const { return steps_; }
  /// The columns expanded, which is what the iteration limit counts.
  long long columns() const { return columns_; }
  double rebuildSeconds() const { return rebuildSeconds_; }

 private:
  friend class Lanczos<Scalar>;
  friend class Window<Scalar>;

  Iteration(Operators<Scalar>& operators, PreconditionerControl* control, const Settings& settings, int nev,
            const Shape& shape, std::vector<VectorSource> constraints);

  typename Residuals<Scalar>::Options options(const std::vector<int>& pairs, bool massNorm) const;
  std::unique_ptr<Method> makeMethod();
  void prepare(const OperatorProbe<Number>& probe);
  void judge(const std::vector<int>& pairs, int firstSlot);
  bool hasCallersT() const { return control_ == nullptr && operators_.has(Operand::T); }
  bool filtersBlock() const;
  /// Lanczos or a window may make the start.
  bool mayStartInParts() const;
  bool servesLeast() const { return control_ != nullptr && control_->servesLeast(); }
  void polish();
  void recoverFromFruitlessStep();
  bool adaptPreconditioner(bool failed);
  void estimateErrors(std::vector<Measurement<Number>> measured);
  void requireWantedPairs() const;
  void spaceHasChanged();

  const Settings settings_;
  PreconditionerControl* control_;
  int nev_;
  /// In a window, more than nev_.
  int wanted_;
  Shape shape_;
  std::vector<VectorSource> constraints_;
  Operators<Scalar>& operators_;
  SearchSpace<Scalar> space_;
  Residuals<Scalar> residuals_;
  StoppingTest<Scalar> test_;
  OperatorProbe<Number> probe_;
  StallWatch<Scalar> watch_;
  std::unique_ptr<Method> method_;

  /// In a window, the pairs that have left the basis.
  std::vector<double> valuesBehind_;

  bool initialized_ = false;
  /// The width of the steps, if they began from random vectors and may stand in for the guard.
  int searchWidth_ = 0;
  bool isProbed_ = false;
  /// Until the first step: the start has converged by the Lanczos recurrence, so its residuals are the noise
  /// in A's products. Those products have just been made.
  bool errsByNoiseAlone_ = false;
  bool verified_ = false;
  std::vector<int> active_;
  std::vector<Measurement<Number>> measurements_;
  std::vector<double> errorEstimates_;
  int steps_ = 0;
  int fruitlessSteps_ = 0;
  long long columns_ = 0;
  double rebuildSeconds_ = 0;
};

}  // namespace epic::detail
