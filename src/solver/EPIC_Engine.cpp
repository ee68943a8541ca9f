#include "EPIC_Engine.hpp"

#include <limits>
#include <utility>

#include "EPIC_Solve.hpp"

namespace epic::detail {

template <class Scalar>
Engine<Scalar>::Engine(BlockAlgebra<Scalar>& algebra, PreconditionerControl* control,
                       const Settings& settings, int nev, std::vector<VectorSource> constraints)
    : operators_(std::make_unique<Operators<Scalar>>(algebra, settings.seed, settings.massIsInnerProduct)),
      iteration_(
          std::make_unique<Iteration<Scalar>>(*operators_, control, settings, nev, std::move(constraints))) {}

template <class Scalar>
Engine<Scalar>::~Engine() = default;

template <class Scalar>
int Engine<Scalar>::capacity(const Settings& settings, int nev, std::int64_t rows) {
  return chooseShape(settings, nev, rows).capacity;
}

template <class Scalar>
Anasazi::EPICReport Engine<Scalar>::solve(const VectorSource& start, const SolveHooks& hooks,
                                          double startTime) {
  Anasazi::EPICReport report = Solve<Scalar>(*iteration_, hooks, startTime).run(start);
  iteration_->finish();
  return report;
}

template <class Scalar>
void Engine<Scalar>::initialize(const VectorSource& start) {
  iteration_->initialize(start);
}

template <class Scalar>
void Engine<Scalar>::step(const std::vector<int>& resting) {
  constexpr long long unlimited = std::numeric_limits<long long>::max();
  iteration_->assess({resting, {}, false}, unlimited);
  if (iteration_->isSettled()) iteration_->assess({std::vector<int>(), {}, false}, unlimited);
  iteration_->step();
}

template <class Scalar>
bool Engine<Scalar>::isInitialized() const {
  return iteration_->isInitialized();
}

template <class Scalar>
int Engine<Scalar>::dimension() const {
  return isInitialized() ? iteration_->dimension() : 0;
}

template <class Scalar>
long long Engine<Scalar>::columns() const {
  return iteration_->columns();
}

template <class Scalar>
std::vector<Real<Scalar>> Engine<Scalar>::values() const {
  std::vector<Real<Scalar>> values(isInitialized() ? iteration_->numPairs() : 0);
  for (int j = 0; j < static_cast<int>(values.size()); ++j) values[j] = iteration_->value(j);
  return values;
}

template <class Scalar>
std::vector<Real<Scalar>> Engine<Scalar>::residualNorms(bool massNorm) {
  std::vector<Real<Scalar>> norms;
  if (!isInitialized()) return norms;
  for (const auto& measured : iteration_->measurements(massNorm)) {
    norms.push_back(massNorm ? measured.massNorm : measured.norm);
  }
  return norms;
}

template <class Scalar>
std::vector<double> Engine<Scalar>::lastResidualNorms() const {
  std::vector<double> norms(iteration_->nev());
  for (int j = 0; j < iteration_->nev(); ++j) norms[j] = iteration_->test().pair(j).last.norm;
  return norms;
}

template <class Scalar>
void Engine<Scalar>::withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use) {
  iteration_->withRitzVectors(pairs, use);
}

EPIC_INSTANTIATE_CLASS(Engine);

}  // namespace epic::detail
