// The one solver behind every front. It owns the settings, T with its ordering, and the vectors of the last
// solve, from which the next one starts.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "EPIC_BoundProblem.hpp"
#include "EPIC_Search.hpp"

namespace epic::detail {

template <class Scalar, class MV, class OP>
class Solver {
 public:
  using Problem = Anasazi::Eigenproblem<Scalar, MV, OP>;
  using Bound = BoundProblem<Scalar, MV, OP>;
  using Answer = detail::Answer<Scalar, MV>;
  using Vectors = Teuchos::RCP<const MV>;

  explicit Solver(Settings settings) : settings_(std::move(settings)) {}

  Settings& settings() { return settings_; }
  /// Null but between setUp() and release().
  Bound* bound() const { return bound_.get(); }

  /// The next problem is a successor of the last, although nothing may show that it has changed.
  void expectUpdate() { isUpdated_ = true; }

  /// Reads the problem anew. For a successor of the last one, T is kept for as long as that is cheapest. Any
  /// other is solved as by a new solver, and so to the same bits.
  void setUp(const Problem& problem, int nev, const Teuchos::Array<Vectors>& constraints,
             std::vector<std::string>& warnings) {
    release();
    startTime_ = Teuchos::Time::wallTime();
    const bool hasOtherCount = std::exchange(nev_, nev) != nev;
    const bool isTold =
        std::exchange(isUpdated_, false) || hasOtherCount || settings_.preconditioner.alwaysReuses;
    if (settings_.blockSizeIsNev && !settings_.which.interval) settings_.blockSize = nev;
    together("the set-up", [&] {
      bound_ = std::make_unique<Bound>(
          typename Bound::Operands{problem.getOperator(), problem.getM(), problem.getPrec()},
          problem.getInitVec(), settings_, nev, constraints, automatic_, isTold, warnings);
    });
    const bool isSuccessor =
        isTold || (automatic_.control != nullptr && automatic_.control->hasServedBefore());
    hasNewStart_ = problem.getInitVec().get() != initial_.get();
    if (!isSuccessor || (hasNewStart_ && !bound_->hasRowsOf(initial_))) modes_ = spare_ = Teuchos::null;
    initial_ = problem.getInitVec();
  }

  /// Without a start of its own it takes the last solve's vectors, or the problem's if those are new.
  Answer solve(const Vectors& given, SolveHooks hooks) {
    const bool continues = given.is_null() && !hasNewStart_ && !modes_.is_null();
    const VectorSource start = continues ? joined(bound_->source(modes_), bound_->source(spare_))
                                         : bound_->source(given.is_null() ? initial_ : given);
    hasFailed_ = true;
    Vectors spare;
    if (keepsState() && !settings_.which.defersShift())
      hooks.keepSpare = [&](Columns columns) { spare = bound_->copyOf(columns); };
    Answer answer = Search(*bound_, settings_, nev_, std::move(hooks), startTime_).run(start);
    if (answer.report.preconditioner.empty()) bound_->describePreconditioner(answer.report);
    answer.report.threads = threadCount();
    answer.report.predecessors.assign(answer.report.eigenvalues.size(), -1);
    hasFailed_ = isFaultOfProblem(answer.report.stopReason);
    if (!keepsState() || hasFailed_ || answer.vectors.is_null()) return answer;

    bound_->releaseEngine();
    if (!modes_.is_null()) answer.report.predecessors = bound_->alignModes(modes_, answer.vectors);
    // The caller may change the answer's own vectors.
    modes_ = MVT::CloneCopy(*answer.vectors);
    spare_ = spare;
    return answer;
  }

  /// Frees all that the next solve does not need.
  void release() {
    bound_.reset();
    if (!keepsState()) reset();
    if (std::exchange(hasFailed_, false)) automatic_ = {};
  }

  void reset() {
    automatic_ = {};
    initial_ = modes_ = spare_ = Teuchos::null;
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;

  bool keepsState() const { return settings_.preconditioner.reuse; }

  static bool isFaultOfProblem(StopReason reason) {
    return reason == StopReason::NotFinite || reason == StopReason::NotHermitian ||
           reason == StopReason::IndefiniteMass;
  }

  Settings settings_;
  BuiltPreconditioner automatic_;
  std::unique_ptr<Bound> bound_;
  int nev_ = 0;
  bool isUpdated_ = false;
  /// T may have been made from faulty matrices.
  bool hasFailed_ = false;
  double startTime_ = 0;

  /// The problem's initial vectors, and whether the last solve had others.
  Vectors initial_;
  bool hasNewStart_ = true;
  /// The last answer, and the Ritz vectors that came next.
  Vectors modes_;
  Vectors spare_;
};

}  // namespace epic::detail
