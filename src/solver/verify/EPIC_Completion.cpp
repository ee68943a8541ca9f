#include "EPIC_Completion.hpp"

#include <utility>

#include "solver/EPIC_Failure.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail {
namespace {

/// The cut of a count keeps this many errors from each value. The wide one is for a second opinion.
constexpr double usualClearance = 2;
constexpr double wideClearance = 128;
/// The probes that look for a value which a count has shown to be there.
constexpr int mostProbes = 3;
/// Each find displaces a pair, so more finds than this for each mean that pairs pass without being accurate.
constexpr int mostFindsPerPair = 4;
/// Null modes have no neighbour from this many times their rounding, where a count is sure, to as many times
/// that.
constexpr double countedGap = 300;

}  // namespace

using Anasazi::EPICGuardOutcome;

template <class Scalar>
Completion<Scalar>::Completion(Iteration<Scalar>& iteration, const SolveHooks& hooks,
                               Anasazi::EPICReport& report, std::function<bool()> proceed)
    : iteration_(iteration),
      settings_(iteration.settings()),
      hooks_(hooks),
      report_(report),
      proceed_(std::move(proceed)) {}

template <class Scalar>
bool Completion<Scalar>::findsMissedValue() {
  const bool mustCount = settings_.certify || hooks_.holdsExactly || (hooks_.invertsAt && settings_.guard);
  const bool willCount =
      mustCount || (!iteration_.isConstrained() && hooks_.counter && hooks_.counter(false));
  // A count makes the probe needless. But misses come in groups, and each would take another count.
  const bool guardsFirst = willCount ? finds_ > 0 && !hooks_.holdsExactly : settings_.guard;
  if (guardsFirst && guardFinds(false)) return true;
  if (interrupted_ || !(mustCount || settings_.guard)) return false;

  const bool needsCount = mustCount || report_.guard == EPICGuardOutcome::Inconclusive;
  Certificate certificate = count(usualClearance, needsCount);
  if (certificate.outcome == Certificate::Outcome::Incomplete) {
    for (int probe = 0; probe < mostProbes && !interrupted_; ++probe) {
      if (guardFinds(true)) return true;
    }
    if (interrupted_) return false;
    certificate = count(wideClearance, needsCount);
  }
  if (certificate.outcome == Certificate::Outcome::Incomplete) {
    throw NumericalFailure(StopReason::Stagnation,
                           sentence("A count shows that the list lacks ", certificate.missing,
                                    " of the wanted eigenvalues, and no search found them."));
  }
  if (certificate.outcome == Certificate::Outcome::IndefiniteMass) {
    throw NumericalFailure(StopReason::IndefiniteMass, certificate.whyNot + ".");
  }
  if (certificate.outcome == Certificate::Outcome::Confirmed) {
    report_.certificate = Anasazi::EPICCertificate::Inertia;
    if (report_.guard != EPICGuardOutcome::Passed && settings_.guard)
      report_.guard = iteration_.isProbed() ? EPICGuardOutcome::Passed : EPICGuardOutcome::NotNeeded;
    return false;
  }
  if (needsCount && PhaseWatch::hasInterrupted() && !proceed_()) {
    report_.guard = EPICGuardOutcome::Inconclusive;
    return false;
  }
  if (!guardsFirst && settings_.guard && guardFinds(false)) return true;
  if (settings_.certify) {
    doubt_ = "No count confirms the list: " + certificate.whyNot + ".";
  } else if (report_.guard == EPICGuardOutcome::Inconclusive) {
    doubt_ = "The search for a missed eigenvalue ended without an answer, and there is no count: " +
             certificate.whyNot + ".";
  }
  return false;
}

template <class Scalar>
Certificate Completion<Scalar>::count(double clearance, bool atAnyPrice) {
  using Outcome = Certificate::Outcome;
  std::vector<double> values(iteration_.nev());
  for (int pair = 0; pair < iteration_.nev(); ++pair) values[pair] = iteration_.value(pair);
  const std::vector<double>& errors = iteration_.errorEstimates();
  if (const auto& slice = hooks_.holdsExactly) {
    long long outside = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double margin = clearance * errors[j];
      if (values[j] + margin < slice->low || values[j] - margin > slice->high) ++outside;
    }
    return {outside == 0 ? Outcome::Confirmed : Outcome::Incomplete, outside};
  }
  if (iteration_.isConstrained()) return {Outcome::NoCount, 0, "a count knows nothing of auxiliary vectors"};
  EigenvalueCounter* counter = hooks_.counter ? hooks_.counter(atAnyPrice) : nullptr;
  if (counter == nullptr) return {Outcome::NoCount, 0, noEntries};
  return certify(*counter, settings_.which, values, errors, clearance);
}

template <class Scalar>
bool Completion<Scalar>::areAllNullModes() {
  double rounding = 0;
  for (int pair = 0; pair < iteration_.nev(); ++pair) {
    const auto& judged = iteration_.test().pair(pair);
    const double doubt = std::max(judged.last.residual, judged.rounding.value);
    if (std::abs(judged.last.value) > rules::nullReach * doubt) return false;
    rounding = std::max<double>(rounding, judged.rounding.value);
  }
  // With a factor as T, a count costs no more than that did.
  EigenvalueCounter* counter = hooks_.counter && iteration_.hasExactT() ? hooks_.counter(true) : nullptr;
  if (counter == nullptr) return true;
  const auto showsGapAbove = [&](double size) {
    const auto below = counter->countBelow(countedGap * size).eigenvalues;
    const auto beyond = counter->countBelow(countedGap * countedGap * size).eigenvalues;
    return !beyond || *beyond == below.value_or(iteration_.nev());
  };
  // The null modes that were not asked for may lie on rows with more rounding.
  const double ofAllRows = epsilon<Scalar> * iteration_.rows().meanSize;
  return showsGapAbove(rounding) || (ofAllRows > rounding && showsGapAbove(ofAllRows));
}

template <class Scalar>
bool Completion<Scalar>::guardFinds(bool insists) {
  if (!insists && (iteration_.isProbed() || !iteration_.needsGuard())) {
    report_.guard = iteration_.isProbed() ? EPICGuardOutcome::Passed : EPICGuardOutcome::NotNeeded;
    return false;
  }
  report_.guard = EPICGuardOutcome::Inconclusive;
  if (finds_ > mostFindsPerPair * (iteration_.nev() + 1)) return false;
  const GuardResult result = iteration_.guard(insists, proceed_);
  interrupted_ = result == GuardResult::Interrupted;
  if (result == GuardResult::Passed && !insists) report_.guard = EPICGuardOutcome::Passed;
  if (result != GuardResult::Missed) return false;
  report_.guard = EPICGuardOutcome::NotRun;
  ++finds_;
  return true;
}

EPIC_INSTANTIATE_CLASS(Completion);

}  // namespace epic::detail
