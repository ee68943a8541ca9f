// Every value in an interval: counts cut it into slices, and each slice is solved as a target.
#pragma once

#include <exception>
#include <optional>

#include "EPIC_Solves.hpp"
#include "solver/spectrum/EPIC_Slices.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class IntervalSearch {
 public:
  using Part = Answer<Scalar, MV>;

  /// Without a count, the search begins with `nev` values.
  IntervalSearch(Solves<Scalar, MV, OP>& solves, Interval interval, int nev)
      : solves_(solves), bound_(solves.bound()), interval_(interval), nev_(nev) {}

  Part run() {
    EigenvalueCounter* counter = bound_.isConstrained() ? nullptr : bound_.counter(true);
    Slicing slicing{{}, 0, bound_.isConstrained() ? "a count knows nothing of auxiliary vectors" : noEntries};
    if (counter != nullptr) slicing = cutIntoSlices(*counter, interval_, counter->mostVectors());
    Report& report = whole_.report;
    if (slicing.massIsIndefinite) {
      report.stopReason = StopReason::IndefiniteMass;
      report.message = slicing.whyNot + ".";
      return whole_;
    }
    if (!slicing.whyNot.empty()) return runUncounted(slicing.whyNot);

    report.stopReason = StopReason::Converged;
    report.certificate = Anasazi::EPICCertificate::Inertia;
    report.setupSeconds = solves_.takeSeconds();
    if (slicing.values > 0) whole_.vectors = bound_.newVectors(slicing.values);
    addSlices(slicing.slices);
    const int found = whole_.size();
    whole_.dropUnfilledColumns();
    report.message =
        report.stopReason == StopReason::Converged
            ? sentence("The interval holds ", found, found == 1 ? " eigenvalue." : " eigenvalues.")
            : sentence("Of the interval's ", slicing.values, " eigenvalues, ", found,
                       " were reached. In the last slice: ", report.message);
    return std::move(whole_);
  }

 private:
  using Bound = BoundProblem<Scalar, MV, OP>;
  using Report = Anasazi::EPICReport;

  void addSlices(const std::vector<Slice>& slices) {
    Settings ofGroup;
    const auto groups =
        solves_.hooks().watchesPairs ? nullptr : bound_.splitRanks(static_cast<int>(slices.size()), ofGroup);
    if (groups) return addSlicesOfGroups(slices, *groups, ofGroup);
    for (const Slice& slice : slices) {
      if (!whole_.add(solveSlice(solves_, slice, solves_.hooksAfter(whole_.report)))) return;
    }
  }

  Part solveSlice(Solves<Scalar, MV, OP>& solves, const Slice& slice, SolveHooks hooks) const {
    solves.bound().aimAt(slice.bounds.middle(), slice.values);
    hooks.holdsExactly = slice.bounds;
    Report report = solves.run(hooks);
    solves.startFrom({});
    const std::vector<int> pairs = pairsIn(interval_, report, slice.bounds);
    return solves.answerWith(std::move(report), pairs);
  }

  // The groups step at their own pace, and the caller's callback may communicate. So it hears of the steps
  // when all have ended a slice.
  void addSlicesOfGroups(const std::vector<Slice>& slices, const RankGroups& groups,
                         const Settings& settings) {
    const auto ofGroup = [&](Operand operand) {
      return std::any_cast<typename Bound::Operator>(groups.problem().operands[static_cast<int>(operand)]);
    };
    BuiltPreconditioner automatic;
    std::optional<Bound> bound;
    inOwnGroup(groups, [&] {
      bound.emplace(typename Bound::Operands{ofGroup(Operand::A), ofGroup(Operand::M)},
                    std::any_cast<typename Bound::Vectors>(groups.problem().model), settings, nev_,
                    Teuchos::Array<typename Bound::Vectors>(), automatic, false, whole_.report.warnings);
    });
    const auto goesOn = [](const Anasazi::EPICProgress& /*step*/) {
      const PhaseWatch* watch = PhaseWatch::current();
      return watch == nullptr || !holdsOnAnyRank("a slice", [&] { return watch->wantsToStop(); });
    };
    Solves<Scalar, MV, OP> solves(*bound, {solves_.hooks().statusTests, goesOn}, Teuchos::Time::wallTime());
    const int own = groups.allRanks().getRank() % groups.count();
    for (std::size_t first = 0; first < slices.size(); first += groups.count()) {
      Part part;
      inOwnGroup(groups, [&] {
        if (first + own >= slices.size()) return;
        part = solveSlice(solves, slices[first + own], solves.hooks());
        bound->describePreconditioner(part.report);
      });
      const auto count = static_cast<int>(std::min<std::size_t>(groups.count(), slices.size() - first));
      if (!addRound(groups, part, count, first + count == slices.size())) return;
    }
  }

  bool addRound(const RankGroups& groups, const Part& own, int count, bool isLast) {
    std::vector<Report> reports(count, own.report);
    for (int group = 0; group < count; ++group) broadcastReport(groups.allRanks(), group, reports[group]);
    shareSeconds(reports, solves_.takeSeconds());
    bool goesOn = true;
    for (int group = 0; group < count; ++group) {
      Part part{std::move(reports[group]), Teuchos::null};
      for (const Anasazi::EPICProgress& step : part.report.history)
        goesOn = goesOn && solves_.hooks().progress(continued(whole_.report, step));
      if (part.size() > 0) {
        part.vectors = bound_.newVectors(part.size());
        groups.collect(group, own.vectors, part.vectors);
      }
      if (!whole_.add(part)) return false;
    }
    if (!goesOn && !isLast) whole_.report.stopReason = StopReason::Interrupted;
    return goesOn;
  }

  /// A group that fails waits for the others, however long they take, and then all fail.
  static void inOwnGroup(const RankGroups& groups, const std::function<void()>& work) {
    std::exception_ptr failure;
    try {
      const FailureWatch watch(&groups.ownGroup());
      together("a slice", work);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    groups.allRanks().barrier();
    together("a slice", [&] {
      if (failure) std::rethrow_exception(failure);
    });
  }

  /// Twice as many values nearest the middle each time, until one of them lies outside.
  Part runUncounted(const std::string& whyNot) {
    Report whole;
    const int most = bound_.mostPairs();
    for (int nev = std::min(nev_, most);; nev = std::min(2 * nev, most)) {
      bound_.aimAt(interval_.middle(), nev);
      const Report last = solves_.run(solves_.hooksAfter(whole));
      const std::vector<int> pairs = pairsIn(interval_, last);
      supersede(whole, last);
      const bool havePassed =
          last.stopReason == StopReason::Converged || last.stopReason == StopReason::Unconfirmed;
      if (havePassed && static_cast<int>(pairs.size()) == nev && nev < most) continue;
      if (last.stopReason == StopReason::Converged) {
        if (last.certificate == Anasazi::EPICCertificate::None)
          whole.warnings.push_back("No count confirms the list: " + whyNot + ".");
        whole.message = sentence(pairs.size(), " eigenvalues were found in the interval.");
      }
      return solves_.answerWith(std::move(whole), pairs);
    }
  }

  Solves<Scalar, MV, OP>& solves_;
  Bound& bound_;
  Interval interval_;
  int nev_;
  Part whole_;
};

}  // namespace epic::detail
