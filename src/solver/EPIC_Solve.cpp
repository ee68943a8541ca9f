#include "EPIC_Solve.hpp"

#include <Teuchos_Time.hpp>

#include <algorithm>
#include <utility>

#include "EPIC_Failure.hpp"
#include "solver/iteration/EPIC_Lanczos.hpp"
#include "solver/iteration/EPIC_Window.hpp"

namespace epic::detail {

using Anasazi::EPICGuardOutcome;

/// A value that may be off by this share deserves a warning, even if the rounding floor was accepted.
constexpr double fewDigits = 1e-3;

template <class Scalar>
Solve<Scalar>::Solve(Iteration<Scalar>& iteration, SolveHooks hooks, double startTime)
    : iteration_(iteration),
      settings_(iteration.settings()),
      hooks_(std::move(hooks)),
      startTime_(startTime),
      completion_(iteration, hooks_, report_, [this] {
        ++guardSteps_;
        return announce();
      }) {}

template <class Scalar>
Anasazi::EPICReport Solve<Scalar>::run(const VectorSource& start) {
  try {
    initialize(start);
    report_.stopReason = iterate();
    recordPairs(!stoppedByTest_);
    report_.message = describeEnd();
  } catch (const NumericalFailure& failure) {
    report_.stopReason = failure.reason();
    report_.message = failure.what();
    report_.certificate = Anasazi::EPICCertificate::None;
    recordPairs(failure.reason() != StopReason::NotHermitian &&
                failure.reason() != StopReason::IndefiniteMass);
  }
  const double seconds = Teuchos::Time::wallTime() - startTime_;
  if (!iteration_.isInitialized()) report_.setupSeconds = seconds;
  report_.solveSeconds = seconds - report_.setupSeconds;
  addWarnings();
  report_.iterations = iterations(iteration_.columns());
  report_.steps = iteration_.steps() + guardSteps_;
  iteration_.operators().reportUsage(report_);
  report_.preconditionerRebuildSeconds = iteration_.rebuildSeconds();
  return std::move(report_);
}

template <class Scalar>
void Solve<Scalar>::initialize(const VectorSource& start) {
  iteration_.prepare();
  const bool takesLanczos = hooks_.invertsAt || (!hooks_.watchesPairs && Lanczos<Scalar>::suits(iteration_));
  const bool takesWindow = !hooks_.watchesPairs && !takesLanczos && Window<Scalar>::suits(iteration_);
  const Announce onStep = [&](Anasazi::EPICProgress progress, long long columns) {
    progress.iterations = iterations(columns);
    return announce(std::move(progress));
  };
  report_.setupSeconds = Teuchos::Time::wallTime() - startTime_;
  std::optional<VectorSource> found;
  if (takesLanczos) found = Lanczos<Scalar>(iteration_, hooks_).run(start, columnsLeft(), onStep);
  if (takesWindow) found = Window<Scalar>(iteration_).run(start, columnsLeft(), onStep);
  iteration_.begin(found.value_or(start));
  if (found) return iteration_.verify();
  report_.setupSeconds = Teuchos::Time::wallTime() - startTime_;
}

template <class Scalar>
StopReason Solve<Scalar>::iterate() {
  for (bool hasStepped = false;;) {
    const Verdict verdict = hooks_.statusTests();
    stoppedByTest_ = verdict.stop;
    if (stoppedByTest_) return StopReason::Interrupted;
    iteration_.assess(verdict, columnsLeft());
    if (std::exchange(hasStepped, false)) announce();

    if (!iteration_.isSettled() && !interrupted_ && columnsLeft() > 0) {
      // A user's own test may be waiting for an iteration count, so only the limit may overrule it.
      if ((!verdict.passed || settings_.maximumIterations <= 0) && !iteration_.requireProgress()) continue;
      iteration_.step();
      hasStepped = true;
    } else if (!iteration_.isVerified()) {
      iteration_.verify();
    } else if (!iteration_.isSettled() || !findsMissedValue()) {
      return conclude();
    }
  }
}

template <class Scalar>
bool Solve<Scalar>::findsMissedValue() {
  // The guard needs their room.
  if (const Columns spare = iteration_.spareVectors(); hooks_.keepSpare && spare.count > 0)
    hooks_.keepSpare(spare);
  if (!interrupted_) return completion_.findsMissedValue();
  if (settings_.certify || (settings_.guard && iteration_.needsGuard())) {
    report_.guard = EPICGuardOutcome::Inconclusive;
  }
  return false;
}

template <class Scalar>
StopReason Solve<Scalar>::conclude() {
  const bool isComplete = iteration_.isSettled() && report_.guard != EPICGuardOutcome::Inconclusive;
  if (interrupted_ && !isComplete) return StopReason::Interrupted;
  if (!iteration_.isSettled()) return StopReason::IterationLimit;
  const auto allConverged = [&] {
    const std::vector<int> pairs = indexRange(0, iteration_.nev());
    return std::all_of(pairs.begin(), pairs.end(),
                       [&](int pair) { return iteration_.test().isConverged(pair); });
  };
  if (!allConverged() && completion_.areAllNullModes()) iteration_.acceptNullModes();
  if (!allConverged()) return StopReason::RoundingFloor;
  return completion_.doubt().empty() ? StopReason::Converged : StopReason::Unconfirmed;
}

template <class Scalar>
long long Solve<Scalar>::columnsLeft() const {
  if (settings_.maximumIterations <= 0) return std::numeric_limits<long long>::max();
  return static_cast<long long>(settings_.maximumIterations) * settings_.blockSize - iteration_.columns();
}

template <class Scalar>
int Solve<Scalar>::iterations(long long columns) const {
  return static_cast<int>((columns + settings_.blockSize - 1) / settings_.blockSize);
}

template <class Scalar>
bool Solve<Scalar>::announce() {
  Anasazi::EPICProgress progress;
  progress.step = iteration_.steps() + guardSteps_;
  progress.iterations = iterations(iteration_.columns());
  const StoppingTest<Scalar>& test = iteration_.test();
  for (int pair = 0; pair < iteration_.nev(); ++pair) {
    // While the guard runs, the Ritz pairs of the space are those of its probe.
    progress.eigenvalues.push_back(iteration_.isVerified() ? test.pair(pair).last.value
                                                           : iteration_.value(pair));
    progress.residuals.push_back(test.residual(pair));
    const bool hasPassed = test.pair(pair).standing == StoppingTest<Scalar>::Standing::Passed;
    if (hasPassed || (settings_.acceptFloor && test.isSettled(pair))) ++progress.numConverged;
  }
  return announce(std::move(progress));
}

template <class Scalar>
bool Solve<Scalar>::announce(Anasazi::EPICProgress progress) {
  progress.preconditionerApplications = iteration_.operators().usage(Operand::T).columns;
  if (!hooks_.progress(progress)) interrupted_ = true;
  report_.history.push_back(std::move(progress));
  return !interrupted_;
}

template <class Scalar>
void Solve<Scalar>::recordPairs(bool trusted) {
  if (!iteration_.isInitialized()) return;
  bool measured = true;
  try {
    if (!iteration_.isVerified()) iteration_.verify();
  } catch (const NumericalFailure&) {
    measured = false;
  }
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  const StoppingTest<Scalar>& test = iteration_.test();
  for (int pair = 0; pair < std::min(iteration_.nev(), iteration_.numPairs()); ++pair) {
    report_.eigenvalues.push_back(iteration_.value(pair));
    report_.residuals.push_back(measured ? test.residual(pair) : unknown);
    report_.residualNorms.push_back(measured ? test.pair(pair).last.norm : unknown);
    report_.errorEstimates.push_back(measured ? iteration_.errorEstimates()[pair] : unknown);
    report_.converged.push_back(trusted && measured && test.isConverged(pair));
  }
}

template <class Scalar>
void Solve<Scalar>::addWarnings() {
  std::vector<std::string>& warnings = report_.warnings;
  if (const long long rows = iteration_.rows().voidRows; rows > 0) {
    warnings.push_back(sentence("A and M are both zero on ", rows, rows == 1 ? " row" : " rows",
                                ", which can have any value. The vectors are zero there."));
  }
  const int nev = iteration_.nev();
  bool areAllNull = nev > 1;
  for (int pair = 0; pair < nev; ++pair) areAllNull = areAllNull && iteration_.test().pair(pair).reference;
  if (report_.stopReason == StopReason::Converged && areAllNull && !hooks_.holdsExactly &&
      !settings_.which.isLargest() && !settings_.which.buckling) {
    warnings.push_back(sentence("All ", nev,
                                " values are null modes. For those above them, ask for more pairs, a ",
                                "target or an interval, or give the null space as constraints."));
  }
  double worst = 0;
  for (int pair = 0; pair < static_cast<int>(report_.converged.size()); ++pair) {
    const auto& judged = iteration_.test().pair(pair);
    if (report_.converged[pair] && judged.standing == StoppingTest<Scalar>::Standing::AtFloor &&
        !judged.reference) {
      worst = std::max(worst, report_.errorEstimates[pair] / std::abs(report_.eigenvalues[pair]));
    }
  }
  if (worst > std::max(fewDigits, settings_.convergence.tolerance)) {
    warnings.push_back(sentence("Rounding may have changed a value by up to ", worst,
                                " of itself. The report has an error estimate for each."));
  }
}

template <class Scalar>
std::string Solve<Scalar>::describeEnd() const {
  const auto passed = std::count(report_.converged.begin(), report_.converged.end(), true);
  const std::string tally = sentence(passed, " of ", iteration_.nev(), " pairs converged");
  const double worst = *std::max_element(report_.residuals.begin(), report_.residuals.end());
  const double tolerance = settings_.convergence.tolerance;
  switch (report_.stopReason) {
    case StopReason::IterationLimit:
      return sentence(tally, " within the limit of ", settings_.maximumIterations,
                      " iterations; the largest residual is ", worst, ".");
    case StopReason::RoundingFloor:
      if (worst < tolerance || settings_.acceptFloor) {
        return sentence(tally, ": rounding leaves no digit of the others, which may be off by ",
                        *std::max_element(report_.errorEstimates.begin(), report_.errorEstimates.end()), ".");
      }
      return sentence(tally, ": rounding keeps the residual at ", worst, ", above the tolerance of ",
                      tolerance, ".");
    case StopReason::Interrupted:
      return stoppedByTest_ ? "A status test stopped the solve."
                            : sentence(tally, " before the solve was interrupted.");
    case StopReason::Unconfirmed:
      return sentence(tally, ", but the list may lack a value. ", completion_.doubt());
    default:
      break;
  }
  for (int pair = 0; pair < iteration_.nev(); ++pair) {
    if (iteration_.test().pair(pair).standing == StoppingTest<Scalar>::Standing::AtFloor) {
      return sentence(tally, ", some to the rounding floor: the largest residual is ", worst, ".");
    }
  }
  return tally + ".";
}

EPIC_INSTANTIATE_CLASS(Solve);

}  // namespace epic::detail
