#include "EPIC_Iteration.hpp"

#include <algorithm>
#include <utility>

#include "EPIC_AdaptiveMethod.hpp"
#include "EPIC_PaperMethod.hpp"
#include "solver/EPIC_Failure.hpp"

namespace epic::detail {
namespace {

/// The vectors handed over are M-orthonormal to about this many ε.
constexpr int mostDriftInAnswer = 30;
constexpr long long leastGuardSteps = 1000;

int basisColumns(std::int64_t rows, const Shape& shape, const std::vector<VectorSource>& constraints) {
  std::int64_t columns = shape.capacity;
  for (const VectorSource& source : constraints) columns += source.columns;
  return static_cast<int>(std::min(rows, columns));
}

}  // namespace

template <class Scalar>
Iteration<Scalar>::Iteration(Operators<Scalar>& operators, PreconditionerControl* control,
                             const Settings& settings, int nev, std::vector<VectorSource> constraints)
    : Iteration(operators, control, settings, nev,
                chooseShape(settings, nev, operators.algebra().globalRows(),
                            control != nullptr ? control->freeWidth() : 1),
                std::move(constraints)) {}

template <class Scalar>
Iteration<Scalar>::Iteration(Operators<Scalar>& operators, PreconditionerControl* control,
                             const Settings& settings, int nev, const Shape& shape,
                             std::vector<VectorSource> constraints)
    : settings_(settings),
      control_(control),
      nev_(nev),
      wanted_(nev),
      shape_(shape),
      constraints_(std::move(constraints)),
      operators_(operators),
      space_(operators_, basisColumns(operators.algebra().globalRows(), shape_, constraints_),
             std::max(shape_.width, std::min(nev, 4))),
      residuals_(operators_, space_),
      test_(settings_, nev, space_, residuals_),
      watch_(operators_, space_, test_, probe_),
      method_(makeMethod()) {}

template <class Scalar>
std::unique_ptr<Method> Iteration<Scalar>::makeMethod() {
  if (settings_.variant == Variant::Paper) {
    return std::make_unique<PaperMethod<Scalar>>(operators_, space_, residuals_, nev_,
                                                 settings_.strongConvexity.value_or(paperConstant),
                                                 settings_.smoothness);
  }
  return std::make_unique<AdaptiveMethod<Scalar>>(space_, residuals_, shape_, settings_.strongConvexity);
}

template <class Scalar>
void Iteration<Scalar>::prepare() {
  RowRequest request{shape_.pairs, settings_.which.centre(), !settings_.which.isLargest()};
  request.avoidsNegativeRows = settings_.which.order == Which::SM;
  for (const VectorSource& constraint : constraints_) request.pairs += constraint.columns;
  prepare(Start<Scalar>(operators_, space_, residuals_).probe(request, settings_.allowedAsymmetry));
}

template <class Scalar>
void Iteration<Scalar>::prepare(const OperatorProbe<Number>& probe) {
  probe_ = probe;
  test_.describeProblem(operators_.rows(), static_cast<double>(operators_.algebra().globalRows()),
                        probe_.norm);
  Start<Scalar>(operators_, space_, residuals_).imposeConstraints(constraints_);
}

template <class Scalar>
void Iteration<Scalar>::begin(const VectorSource& source) {
  Start<Scalar> start(operators_, space_, residuals_);
  space_.aim(settings_.which, nev_);
  // The caller's T may single out another value, as a shifted inverse does.
  const bool isSearch = settings_.guard && !hasCallersT() && (shape_.pairs == 1 || filtersBlock());
  const bool isRandom =
      start.load(source, shape_.kept) == 0 || (isSearch && start.mixInRandomVectors(probe_));
  if (isSearch && isRandom) searchWidth_ = shape_.width;
  start.fillWithRandomVectors(shape_.pairs);
  if (shape_.isDense && rows().isEven) start.fillWithRandomVectors(space_.dimension() + space_.room());
  requireWantedPairs();
  if (shape_.isDense && space_.spansAll()) {
    isProbed_ = true;
  } else if (space_.dimension() > shape_.kept) {
    space_.compress(shape_.kept, {});
  }
  initialized_ = true;
}

template <class Scalar>
void Iteration<Scalar>::requireWantedPairs() const {
  if (space_.ritz().finite() >= nev_) return;
  throw NumericalFailure(
      StopReason::TooFewEigenvalues,
      sentence(nev_, " eigenpairs were asked for, but ",
               operators_.has(Operand::M) ? "the rank of M" : "the order of A",
               space_.frozen() > 0 || operators_.has(Operand::Projector) ? ", less the constraints," : "",
               " leaves only ", space_.ritz().finite(), " finite eigenvalues."));
}

template <class Scalar>
int Iteration<Scalar>::numPairs() const {
  return std::min({shape_.pairs, space_.ritz().finite(), space_.dimension()});
}

template <class Scalar>
typename Residuals<Scalar>::Options Iteration<Scalar>::options(const std::vector<int>& pairs,
                                                               bool massNorm) const {
  Number negligible = verified_ ? 0 : std::numeric_limits<Number>::max();
  for (const int pair : pairs) {
    const Number goal = pair < nev_ ? test_.goal(pair) : 0;
    negligible = std::min(negligible, goal > 0 ? goal / 100 : 0);
  }
  return {verified_ && !errsByNoiseAlone_ ? Products::Fresh : Products::Stored, massNorm, negligible};
}

template <class Scalar>
void Iteration<Scalar>::judge(const std::vector<int>& pairs, int firstSlot) {
  const auto how = options(pairs, test_.needsMassNorm());
  test_.judge(pairs, residuals_.measure(pairs, firstSlot, how), how.products);
}

template <class Scalar>
void Iteration<Scalar>::assess(const Verdict& verdict, long long mostColumns) {
  test_.review(verdict);
  std::vector<int> open;
  for (int pair = 0; pair < nev_; ++pair) {
    if (!test_.isSettled(pair)) open.push_back(pair);
  }
  const auto width = static_cast<std::size_t>(
      std::max(1LL, std::min<long long>({shape_.width, space_.room(), mostColumns})));

  // Each round is one all-reduce. A second one fills the places of pairs that have just converged.
  active_.clear();
  std::size_t next = 0;
  for (int round = 0; next < open.size() && active_.size() < width && (round < 2 || active_.empty());
       ++round) {
    std::vector<int> batch;
    while (next < open.size() && active_.size() + batch.size() < width) batch.push_back(open[next++]);
    int slot = static_cast<int>(active_.size());
    judge(batch, slot);
    for (std::size_t j = 0; j < batch.size(); ++j, ++slot) {
      if (test_.isSettled(batch[j])) continue;
      residuals_.move(slot, static_cast<int>(active_.size()));
      active_.push_back(batch[j]);
    }
  }
}

template <class Scalar>
void Iteration<Scalar>::step() {
  errsByNoiseAlone_ = false;
  if (hasExactT() && watch_.needsPolish(active_.front(), *method_, steps_, verified_, fruitlessSteps_ > 0))
    return polish();
  if (watch_.needsRefresh(active_.front(), steps_) || verified_) space_.refresh();
  requireWantedPairs();
  const bool smooths = !hasExactT() && watch_.needsSmoothing(active_.front(), *method_);
  residuals_.skipPreconditioner(smooths);
  spaceHasChanged();
  ++steps_;
  columns_ += static_cast<long long>(active_.size());

  const bool hasRoom = space_.room() > 0;
  bool grew = false;
  try {
    grew = hasRoom && method_->step(active_);
  } catch (const NumericalFailure& failure) {
    if (failure.reason() == StopReason::NotFinite && adaptPreconditioner(true)) return;
    throw;
  }
  residuals_.skipPreconditioner(false);
  if (!grew) recoverFromFruitlessStep();
  requireWantedPairs();
  fruitlessSteps_ = grew ? 0 : fruitlessSteps_ + 1;
  if (hasRoom && !smooths && adaptPreconditioner(fruitlessSteps_ > 1)) fruitlessSteps_ = 0;
}

// X −= T R, a step of inverse iteration. Unlike a Rayleigh–Ritz step, it needs no energy to remove an error.
template <class Scalar>
void Iteration<Scalar>::polish() {
  const int count = std::min(shape_.kept, space_.ritz().finite());
  space_.compress(count, {});
  residuals_.subtractCorrections(count);
  space_.freeze(0);  // The columns stay where they are, which is now the tail.
  space_.append(count);
  requireWantedPairs();
  method_->restart();
  spaceHasChanged();
  ++steps_;
  ++columns_;
}

// In a basis of Ritz vectors the pencil is graded, and gives small values to their own precision.
template <class Scalar>
void Iteration<Scalar>::recoverFromFruitlessStep() {
  space_.compress(space_.dimension(), {});
  space_.refresh();
  if (space_.room() > 0 && space_.dimension() + shape_.width > shape_.capacity)
    space_.compress(shape_.kept, {});
  method_->restart();
  if (fruitlessSteps_ == 0) return;
  for (const int pair : active_) test_.stall(pair);
}

template <class Scalar>
bool Iteration<Scalar>::adaptPreconditioner(bool failed) {
  if (control_ == nullptr) return false;
  const std::vector<Number>& values = space_.ritz().values;
  const int leader = active_.front();
  IterationProgress progress;
  progress.ritzValues.assign(values.begin(), values.begin() + std::min(shape_.kept, space_.ritz().finite()));
  progress.ritzValues.insert(progress.ritzValues.end(), valuesBehind_.begin(), valuesBehind_.end());
  std::sort(progress.ritzValues.begin(), progress.ritzValues.end());
  progress.wanted = wanted_;
  progress.behind = static_cast<int>(valuesBehind_.size());
  progress.settled = progress.behind + leader;
  progress.residual = test_.pair(leader).last.residual;
  progress.residualGoal = std::max(test_.goal(leader), 3 * test_.pair(leader).floor());
  progress.columns = operators_.usage(Operand::T).columns;
  progress.stepWidth = static_cast<int>(active_.size());
  progress.basisSize =
      progress.behind / pairsBehindPerColumn + space_.frozen() + (shape_.kept + shape_.capacity) / 2;
  progress.failed = failed;

  const double start = Teuchos::Time::wallTime();
  const bool changed = control_->adapt(progress);
  if (changed) {
    rebuildSeconds_ += Teuchos::Time::wallTime() - start;
    method_->restart();
    test_.forgetHistory();
  }
  return changed;
}

template <class Scalar>
bool Iteration<Scalar>::requireProgress() {
  try {
    if (settings_.acceptFloor && watch_.acceptsNoise(active_.front())) return false;
    if (watch_.requireProgress(active_.front(), *method_, fruitlessSteps_,
                               control_ != nullptr ? control_->regularization() : 0,
                               [&] { return adaptPreconditioner(true); }))
      return true;
  } catch (const NumericalFailure& failure) {
    if (failure.reason() == StopReason::NotHermitian || !adaptPreconditioner(true)) throw;
  }
  fruitlessSteps_ = 0;
  return false;
}

template <class Scalar>
void Iteration<Scalar>::spaceHasChanged() {
  verified_ = false;
  measurements_.clear();
}

template <class Scalar>
void Iteration<Scalar>::verify() {
  const auto makeExplicit = [&] { space_.compress(std::min(shape_.kept, space_.ritz().finite()), {}); };
  makeExplicit();
  // Beside a penalty the shift lies far below the values, and would hide their rounding.
  Number largest = 0;
  for (const Number value : space_.leadingValues(std::min(nev_, numPairs())))
    largest = std::max(largest, std::abs(value));
  if (space_.drift(nev_, {0, largest}) > mostDriftInAnswer) {
    space_.refresh();
    makeExplicit();
  }
  residuals_.relaxPinnedRows(numPairs());
  method_->restart();
  spaceHasChanged();
  verified_ = true;
  const std::vector<Measurement<Number>>& measured = measurements(test_.needsMassNorm());
  const std::vector<int> pairs = indexRange(0, std::min(nev_, numPairs()));
  for (const int pair : pairs) {
    test_.setNoise(pair, errsByNoiseAlone_ && settings_.acceptFloor ? measured[pair].residual : 0);
  }
  test_.judge(pairs, measured, Products::Fresh);
  estimateErrors(measured);
  // Only an exact T reaches values that lie ε below the largest, and only the least ones are then in doubt.
  const bool wantsLeast = (settings_.which.order == Which::SR && !settings_.which.buckling) ||
                          (settings_.which.order == Which::SM && servesLeast());
  test_.requireGap(wantsLeast && (hasExactT() || hasCallersT()));
}

template <class Scalar>
void Iteration<Scalar>::estimateErrors(std::vector<Measurement<Number>> measured) {
  const int count = std::min(nev_, numPairs());
  errorEstimates_.clear();
  if (count == 0) return;
  measured.resize(count);
  std::vector<Number> rounding =
      residuals_.valueRounding(space_.leadingColumns(count), space_.leadingValues(count));
  for (int pair = 0; pair < count; ++pair) {
    const auto& judged = test_.pair(pair);
    if (!rows().hasEntries && judged.reference)
      rounding[pair] = std::max(rounding[pair], judged.rounding.value);
    test_.setValueRounding(pair, rounding[pair]);
  }
  errorEstimates_ = rules::errorEstimates(measured, rounding);
}

template <class Scalar>
const std::vector<Measurement<Real<Scalar>>>& Iteration<Scalar>::measurements(bool massNorm) {
  if (!measurements_.empty() && !(massNorm && std::isnan(measurements_.front().massNorm)))
    return measurements_;
  std::vector<Measurement<Number>> all;
  for (int first = 0; first < numPairs(); first += residuals_.slots()) {
    const std::vector<int> batch = indexRange(first, std::min(numPairs(), first + residuals_.slots()));
    const std::vector<Measurement<Number>> measured = residuals_.measure(batch, 0, options(batch, massNorm));
    all.insert(all.end(), measured.begin(), measured.end());
  }
  measurements_ = std::move(all);
  return measurements_;
}

template <class Scalar>
bool Iteration<Scalar>::filtersBlock() const {
  return control_ != nullptr && control_->mayWaiveGuard() && constraints_.empty() &&
         !operators_.has(Operand::Projector) && settings_.variant == Variant::Adaptive;
}

template <class Scalar>
bool Iteration<Scalar>::mayStartInParts() const {
  const bool hasOwnShape =
      settings_.basisSize > 0 || settings_.stepWidth > 0 || settings_.variant == Variant::Paper;
  // In a small space the whole basis soon holds the answer.
  return !hasOwnShape && 2LL * shape_.capacity + space_.frozen() <= operators_.algebra().globalRows();
}

template <class Scalar>
Columns Iteration<Scalar>::spareVectors() const {
  const int count = std::min({shape_.kept, space_.ritz().finite(), space_.dimension()});
  return space_.leadingColumns(count).part(nev_, std::max(0, count - nev_));
}

template <class Scalar>
bool Iteration<Scalar>::needsGuard() const {
  const std::vector<Number>& values = space_.ritz().values;
  const Which order = settings_.which.order;
  const bool mayBeLeast = servesLeast() || (nev_ == 1 && !settings_.which.target);
  const bool isOneEnd = order == Which::SR || order == Which::LR ||
                        (order == Which::SM && mayBeLeast &&
                         *std::min_element(values.begin(), values.end()) > settings_.which.centre());
  if (searchWidth_ == 0 || !isOneEnd || rows().leastShare < 1 || (nev_ > 1 && !filtersBlock())) return true;

  // The solve was itself a search, but a loose tolerance may have ended it at a close neighbour.
  const auto& last = test_.pair(nev_ - 1);
  const Number size = last.reference.value_or(std::abs(last.last.value));
  if (last.last.residual > std::sqrt(epsilon<Scalar>) * size) return true;
  std::vector<Measurement<Number>> found(nev_);
  for (int pair = 0; pair < nev_; ++pair) found[pair] = test_.pair(pair).last;
  return nev_ > 1 && mayHideACopy(found, searchWidth_);
}

template <class Scalar>
GuardResult Iteration<Scalar>::guard(bool oneIsMissing, const std::function<bool()>& proceed) {
  const auto& last = test_.pair(nev_ - 1);
  const typename Guard<Scalar>::Findings findings{nev_, last.last.residual + last.rounding.value,
                                                  test_.goal(nev_ - 1), oneIsMissing};
  const long long limit = static_cast<long long>(settings_.maximumIterations) * settings_.blockSize;
  const long long mostSteps =
      limit > 0 ? std::max(leastGuardSteps, limit) : std::numeric_limits<long long>::max();
  const GuardResult result = Guard<Scalar>(operators_, space_, residuals_, findings, proceed).run(mostSteps);
  if (result == GuardResult::Missed) {
    errsByNoiseAlone_ = false;
    spaceHasChanged();
    requireWantedPairs();
    if (space_.dimension() + shape_.width > shape_.capacity) space_.compress(shape_.kept, {});
  }
  return result;
}

template <class Scalar>
void Iteration<Scalar>::withRitzVectors(const std::vector<int>& pairs,
                                        const std::function<void(Columns)>& use) {
  const int count = static_cast<int>(pairs.size());
  if (verified_ && pairs == indexRange(0, count)) {
    use(space_.leadingColumns(count));
    return;
  }
  const OwnedBlock<Scalar> vectors(operators_.algebra(), count, "EPIC::Ritz vectors");
  space_.basis().combine(space_.expand(space_.ritz().vectors.columns(pairs)), vectors.all());
  use(vectors.all());
}

template <class Scalar>
void Iteration<Scalar>::finish() {
  residuals_.release();
  space_.basis().releaseWork();
}

EPIC_INSTANTIATE_CLASS(Iteration);

}  // namespace epic::detail
