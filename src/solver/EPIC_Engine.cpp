#include "EPIC_Engine.hpp"

#include <limits>
#include <utility>

#include "EPIC_Solve.hpp"

namespace epic::detail {
namespace {

template <class Scalar>
class EngineFor final : public Engine<Real<Scalar>> {
 public:
  EngineFor(BlockAlgebra<Scalar>& algebra, PreconditionerControl* control, const Settings& settings, int nev,
            std::vector<VectorSource> constraints)
      : operators_(algebra, settings.seed, settings.massIsInnerProduct),
        iteration_(operators_, control, settings, nev, std::move(constraints)) {}

  Anasazi::EPICReport solve(const VectorSource& start, const SolveHooks& hooks, double startTime) override {
    Anasazi::EPICReport report = Solve<Scalar>(iteration_, hooks, startTime).run(start);
    iteration_.finish();
    return report;
  }

  void initialize(const VectorSource& start) override { iteration_.initialize(start); }

  void step(const std::vector<int>& resting) override {
    constexpr long long unlimited = std::numeric_limits<long long>::max();
    iteration_.assess({resting, {}, false}, unlimited);
    if (iteration_.isSettled()) iteration_.assess({std::vector<int>(), {}, false}, unlimited);
    iteration_.step();
  }

  bool isInitialized() const override { return iteration_.isInitialized(); }
  int dimension() const override { return isInitialized() ? iteration_.dimension() : 0; }
  long long columns() const override { return iteration_.columns(); }

  std::vector<Real<Scalar>> values() const override {
    std::vector<Real<Scalar>> values(isInitialized() ? iteration_.numPairs() : 0);
    for (int j = 0; j < static_cast<int>(values.size()); ++j) values[j] = iteration_.value(j);
    return values;
  }

  std::vector<Real<Scalar>> residualNorms(bool massNorm) override {
    std::vector<Real<Scalar>> norms;
    if (!isInitialized()) return norms;
    for (const auto& measured : iteration_.measurements(massNorm)) {
      norms.push_back(massNorm ? measured.massNorm : measured.norm);
    }
    return norms;
  }

  std::vector<double> lastResidualNorms() const override {
    std::vector<double> norms(iteration_.nev());
    for (int j = 0; j < iteration_.nev(); ++j) norms[j] = iteration_.test().pair(j).last.norm;
    return norms;
  }

  void withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use) override {
    iteration_.withRitzVectors(pairs, use);
  }

 private:
  Operators<Scalar> operators_;
  Iteration<Scalar> iteration_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Engine<Real<Scalar>>> makeEngine(BlockAlgebra<Scalar>& algebra,
                                                 PreconditionerControl* control, const Settings& settings,
                                                 int nev, std::vector<VectorSource> constraints) {
  return std::make_unique<EngineFor<Scalar>>(algebra, control, settings, nev, std::move(constraints));
}

int basisCapacity(const Settings& settings, int nev, std::int64_t rows) {
  return chooseShape(settings, nev, rows).capacity;
}

#define EPIC_INSTANTIATE(Scalar)                                                                           \
  template std::unique_ptr<Engine<Real<Scalar>>> makeEngine(BlockAlgebra<Scalar>&, PreconditionerControl*, \
                                                            const Settings&, int, std::vector<VectorSource>)
EPIC_FOR_SCALARS(EPIC_INSTANTIATE);
#undef EPIC_INSTANTIATE

}  // namespace epic::detail
