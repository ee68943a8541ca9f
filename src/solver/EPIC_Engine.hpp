// All that the public classes see of the solver, so that a user's file compiles none of it.
#pragma once

#include <memory>
#include <vector>

#include "EPIC_Hooks.hpp"
#include "EPIC_Settings.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"

namespace epic::detail {

/// `Number` is float or double. The vectors may be complex.
template <class Number>
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// A whole solve. `startTime` is the wall time at which set-up began. The report leaves out which T it was.
  virtual Anasazi::EPICReport solve(const VectorSource& start, const SolveHooks& hooks, double startTime) = 0;

  /// The same by hand, where a numerical outcome is thrown as a NumericalFailure. The given pairs rest,
  /// unless that is all of them.
  virtual void initialize(const VectorSource& start) = 0;
  virtual void step(const std::vector<int>& resting) = 0;

  virtual bool isInitialized() const = 0;
  virtual int dimension() const = 0;
  /// Through T, the guard's not counted.
  virtual long long columns() const = 0;

  /// Of the Ritz pairs on show: nev or more once initialized, and none before.
  virtual std::vector<Number> values() const = 0;
  /// Collective.
  virtual std::vector<Number> residualNorms(bool massNorm) = 0;
  /// Of the wanted pairs, when each was last measured.
  virtual std::vector<double> lastResidualNorms() const = 0;
  /// Forms the given Ritz vectors, and hands them over for as long as the call lasts.
  virtual void withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use) = 0;
};

/// Allocates the search space in the algebra, which must outlive the engine. `control` is null unless T is
/// built by this library.
template <class Scalar>
std::unique_ptr<Engine<Real<Scalar>>> makeEngine(BlockAlgebra<Scalar>& algebra,
                                                 PreconditionerControl* control, const Settings& settings,
                                                 int nev, std::vector<VectorSource> constraints);

/// The most columns in the search space.
int basisCapacity(const Settings& settings, int nev, std::int64_t rows);

}  // namespace epic::detail
