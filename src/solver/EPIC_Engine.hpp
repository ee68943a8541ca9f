// All that the public classes see of the solver, so that a user's file compiles none of it.
#pragma once

#include <memory>
#include <vector>

#include "EPIC_Hooks.hpp"
#include "EPIC_Settings.hpp"
#include "precond/EPIC_PreconditionerControl.hpp"

namespace epic::detail {

template <class Scalar>
class Iteration;
template <class Scalar>
class Operators;

template <class Scalar>
class Engine {
 public:
  /// Allocates the search space in the algebra, which must outlive this. `control` is null unless T is
  /// built by this library.
  Engine(BlockAlgebra<Scalar>& algebra, PreconditionerControl* control, const Settings& settings, int nev,
         std::vector<VectorSource> constraints);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  static int capacity(const Settings& settings, int nev, std::int64_t rows);

  /// A whole solve. `startTime` is the wall time at which set-up began. The report leaves out which T it was.
  Anasazi::EPICReport solve(const VectorSource& start, const SolveHooks& hooks, double startTime);

  /// The same by hand, where a numerical outcome is thrown as a NumericalFailure. The given pairs rest,
  /// unless that is all of them.
  void initialize(const VectorSource& start);
  void step(const std::vector<int>& resting);

  bool isInitialized() const;
  int dimension() const;
  /// Through T, the guard's not counted.
  long long columns() const;

  /// Of the Ritz pairs on show: nev or more once initialized, and none before.
  std::vector<Real<Scalar>> values() const;
  /// Collective.
  std::vector<Real<Scalar>> residualNorms(bool massNorm);
  /// Of the wanted pairs, when each was last measured.
  std::vector<double> lastResidualNorms() const;
  /// Forms the given Ritz vectors, and hands them over for as long as the call lasts.
  void withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use);

 private:
  std::unique_ptr<Operators<Scalar>> operators_;
  std::unique_ptr<Iteration<Scalar>> iteration_;
};

}  // namespace epic::detail
