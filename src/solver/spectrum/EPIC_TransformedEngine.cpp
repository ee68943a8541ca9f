#include "EPIC_TransformedEngine.hpp"

#include <Teuchos_Time.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "EPIC_TransformedAlgebra.hpp"
#include "solver/EPIC_Reports.hpp"
#include "solver/subspace/EPIC_Residuals.hpp"
#include "solver/verify/EPIC_StoppingRules.hpp"

namespace epic::detail {
namespace {

/// The backward error that an inverse by iteration, or in single precision, leaves in a pair.
constexpr double inexactInverse = 1e-4;
/// In ε: what rounding leaves in a long sum.
constexpr int roundingOfSum = 100;

template <class Scalar>
class TransformedEngine final : public Engine<Real<Scalar>> {
 public:
  using Number = Real<Scalar>;
  using Report = Anasazi::EPICReport;

  TransformedEngine(BlockAlgebra<Scalar>& algebra, const Transformation& transformation, bool isOwnT,
                    const Settings& settings, int nev, std::vector<VectorSource> constraints)
      : algebra_(algebra),
        transformation_(transformation),
        tolerance_(std::max(inexactInverse, settings.convergence.tolerance)),
        pencil_(algebra, settings.seed),
        transformed_(pencil_, transformation, isOwnT),
        work_(algebra, 2, "EPIC::R"),
        engine_(makeEngine(transformed_, nullptr, settings, nev, std::move(constraints))) {}

  Report solve(const VectorSource& start, const SolveHooks& hooks, double startTime) override {
    const auto progress = [&](Anasazi::EPICProgress step) {
      toPencilValues(step.eigenvalues);
      return hooks.progress(step);
    };
    SolveHooks own{hooks.statusTests, progress};
    own.watchesPairs = hooks.watchesPairs;
    Report report = engine_->solve(start, own, startTime);
    for (Anasazi::EPICProgress& step : report.history) toPencilValues(step.eigenvalues);
    if (!report.eigenvalues.empty()) toPencilPairs(report);

    report.solveSeconds = Teuchos::Time::wallTime() - startTime - report.setupSeconds;
    pencil_.reportUsage(report);
    return report;
  }

  void withRitzVectors(const std::vector<int>& pairs, const std::function<void(Columns)>& use) override {
    if (!vectors_) return engine_->withRitzVectors(pairs, use);
    const OwnedBlock<Scalar> chosen(algebra_, static_cast<int>(pairs.size()), "EPIC::Ritz vectors");
    for (int j = 0; j < chosen.all().count; ++j)
      algebra_.copy(vectors_->part(pairs[j], 1), chosen.part(j, 1));
    use(chosen.all());
  }

  void initialize(const VectorSource& start) override { engine_->initialize(start); }
  void step(const std::vector<int>& resting) override { engine_->step(resting); }
  bool isInitialized() const override { return engine_->isInitialized(); }
  int dimension() const override { return engine_->dimension(); }
  long long columns() const override { return engine_->columns(); }
  std::vector<Number> values() const override { return engine_->values(); }
  std::vector<Number> residualNorms(bool massNorm) override { return engine_->residualNorms(massNorm); }
  std::vector<double> lastResidualNorms() const override { return engine_->lastResidualNorms(); }

 private:
  void toPencilValues(std::vector<double>& values) const {
    for (double& value : values) value = transformation_.shift + transformation_.distance(value);
  }

  void toPencilPairs(Report& report) {
    const int count = static_cast<int>(report.eigenvalues.size());
    std::vector<double> distances(count);
    double least = std::numeric_limits<double>::infinity();
    for (int j = 0; j < count; ++j) {
      distances[j] = transformation_.distance(report.eigenvalues[j]);
      least = std::min(least, std::abs(distances[j]));
      report.errorEstimates[j] *= distances[j] * distances[j] / std::abs(transformation_.scale);
    }
    toPencilValues(report.eigenvalues);

    vectors_.emplace(algebra_, count, "EPIC::eigenvectors");
    engine_->withRitzVectors(indexRange(0, count),
                             [&](Columns ritz) { algebra_.copy(ritz, vectors_->all()); });
    pencil_.weighRows({count, transformation_.shift, false});
    for (int j = 0; j < count; ++j) {
      if (pencil_.has(Operand::M)) purify(vectors_->part(j, 1), distances[j]);
      if (!(roundingOfSum * epsilon<Scalar> * std::abs(distances[j]) < tolerance_ * least)) {
        reject(report, j, StopReason::RoundingFloor,
               "The shift is an eigenvalue, whose rounding swamps the others. Move it a little.");
      }
      // An A without entries may be one that cannot be applied, since its inverse stands in for it.
      report.residualNorms[j] = std::numeric_limits<double>::quiet_NaN();
      if (pencil_.rows().hasEntries && !isEigenpair(j, report)) {
        reject(report, j, StopReason::UselessPreconditioner,
               "The inverse of A - shift*M is too inexact to give eigenpairs of A and M.");
      }
    }
  }

  // The inner product leaves a vector undetermined where M vanishes, and one more product settles it. But
  // that magnifies its errors along the modes nearer the shift.
  void purify(Columns x, double distance) {
    const OwnedBlock<Scalar> block(algebra_, 1, "EPIC::eigenvector");
    const Columns purified = block.all();
    transformed_.invert(x, static_cast<Number>(distance), 0, purified);
    const double value = transformation_.shift + distance;
    if (!pencil_.rows().hasEntries || formResidual(purified, value) < formResidual(x, value))
      algebra_.copy(purified, x);
  }

  /// Puts Ax − λMx and Mx in the first two columns of the work space, and returns the norm of the first.
  double formResidual(Columns x, double value) {
    pencil_.apply(Operand::A, x, work_.head(1));
    pencil_.apply(Operand::M, x, work_.part(1, 1));
    return algebra_.formResiduals(work_.head(1), work_.part(1, 1), {static_cast<Number>(value)}).residual[0];
  }

  /// Its backward error is small, and its value is its Rayleigh quotient, in which rounding leaves a digit.
  /// Reports the residual's norm.
  bool isEigenpair(int pair, Report& report) {
    const double value = report.eigenvalues[pair];
    const Columns x = vectors_->part(pair, 1);
    report.residualNorms[pair] = formResidual(x, value);
    const Matrix<Scalar> alongX = algebra_.innerProducts(x, {work_.head(2)});

    const auto norm = [&](RowWeight weight, Columns v) { return algebra_.weighedNorms(weight, v)[0]; };
    const double ofA = norm(RowWeight::Size, x);
    const double ofM = norm(RowWeight::Mass, x);
    const double reach = std::abs(value) + std::abs(transformation_.shift);
    const double rounding = epsilon<Scalar> * (ofA * ofA + reach * ofM * ofM);
    const double distance = std::abs(value - transformation_.shift) * std::abs(alongX(0, 1));
    const double error = std::abs(alongX(0, 0));
    report.errorEstimates[pair] = std::max(report.errorEstimates[pair], error);
    return norm(RowWeight::Energy, work_.head(1)) <=
               tolerance_ * (std::sqrt(pencil_.rows().typicalValue) * ofA + reach * ofM) &&
           error <= tolerance_ * distance + roundingOfSum * rounding &&
           rounding <= rules::oneDigit * distance;
  }

  static void reject(Report& report, int pair, StopReason reason, const char* message) {
    report.converged[pair] = false;
    if (report.stopReason != StopReason::Converged) return;
    report.stopReason = reason;
    report.message = message;
  }

  BlockAlgebra<Scalar>& algebra_;
  Transformation transformation_;
  double tolerance_;
  Operators<Scalar> pencil_;
  TransformedAlgebra<Scalar> transformed_;
  OwnedBlock<Scalar> work_;
  std::unique_ptr<Engine<Number>> engine_;
  /// Once the solve has ended.
  std::optional<OwnedBlock<Scalar>> vectors_;
};

}  // namespace

std::vector<int> wantedAmongNearest(const Transformation& transformation, const Anasazi::EPICReport& nearest,
                                    int nev, bool hasAll) {
  const auto rankAt = [&](double distance) {
    return rank(transformation.order, transformation.offset + transformation.scale / distance);
  };
  std::vector<double> ranks;
  double reach = 0;
  for (std::size_t j = 0; j < nearest.eigenvalues.size(); ++j) {
    const double distance = nearest.eigenvalues[j] - transformation.shift;
    ranks.push_back(rankAt(std::abs(distance) <= nearest.errorEstimates[j] ? std::abs(distance) : distance));
    reach = std::max(reach, std::abs(distance));
  }
  std::vector<int> pairs = ascendingOrder(ranks);
  pairs.resize(nev);
  const bool isComplete = hasAll || ranks[pairs.back()] <= std::min(rankAt(reach), rankAt(-reach));
  return isComplete ? pairs : std::vector<int>();
}

template <class Scalar>
std::unique_ptr<Engine<Real<Scalar>>> makeTransformedEngine(BlockAlgebra<Scalar>& algebra,
                                                            const Transformation& transformation, bool isOwnT,
                                                            Settings settings, int nev,
                                                            std::vector<VectorSource> constraints) {
  settings.which = transformation.order;
  settings.massIsInnerProduct = true;
  return std::make_unique<TransformedEngine<Scalar>>(algebra, transformation, isOwnT, settings, nev,
                                                     std::move(constraints));
}

#define EPIC_INSTANTIATE(Scalar)                                        \
  template std::unique_ptr<Engine<Real<Scalar>>> makeTransformedEngine( \
      BlockAlgebra<Scalar>&, const Transformation&, bool, Settings, int, std::vector<VectorSource>)
EPIC_FOR_SCALARS(EPIC_INSTANTIATE);
#undef EPIC_INSTANTIATE

}  // namespace epic::detail
