// --solver=lobpcg: Anasazi's solver, counted and judged as EPIC is.
#include "EPIC_Lobpcg.hpp"

#include "EPIC_AnasaziProblem.hpp"
#include "EPIC_LobpcgTests.hpp"
#include "EPIC_Stopwatch.hpp"
#include "EPIC_Text.hpp"
#include "precond/EPIC_AutomaticPreconditioner.hpp"

#include <AnasaziLOBPCGSolMgr.hpp>

#include <complex>
#include <numeric>

namespace epic::cli {
namespace {

using Anasazi::EPICStopReason;
using Teuchos::RCP;

/// A null mode is measured against a Ritz value that goes on falling after the mode has been locked.
constexpr double nullModeMargin = 1e-3;

template <class Scalar>
class CountingOperator : public Tpetra::Operator<Scalar> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar>;

  CountingOperator(RCP<const Tpetra::Operator<Scalar>> inner, long long& columns, double& seconds)
      : inner_(std::move(inner)), columns_(&columns), seconds_(&seconds) {}

  RCP<const Tpetra::Map<>> getDomainMap() const override { return inner_->getDomainMap(); }
  RCP<const Tpetra::Map<>> getRangeMap() const override { return inner_->getRangeMap(); }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    const Stopwatch applying;
    inner_->apply(x, y, mode, alpha, beta);
    *columns_ += static_cast<long long>(x.getNumVectors());
    *seconds_ += applying.seconds();
  }

 private:
  RCP<const Tpetra::Operator<Scalar>> inner_;
  long long* columns_;
  double* seconds_;
};

template <class Scalar>
class LobpcgRun {
 public:
  LobpcgRun(Pencil<Scalar> pencil, Teuchos::ParameterList& list, Anasazi::EPICProgressCallback onStep)
      : pencil_(std::move(pencil)),
        list_(list),
        onStep_(std::move(onStep)),
        settings_(detail::parseSettings(list, pencil_.nev, false)),
        measure_(settings_, pencil_) {}

  Eigenpairs<Scalar> solve() {
    requireRoom();
    choosePreconditioner();
    const Anasazi::Eigensolution<Scalar, MultiVector> solution = iterate();
    if (solution.numVecs > 0) {
      judge(solution);
    }
    conclude();
    report_.solveSeconds = clock_.seconds() - report_.setupSeconds;
    return {report_, solution.Evecs};
  }

 private:
  using MultiVector = Tpetra::MultiVector<Scalar>;
  using Operator = Tpetra::Operator<Scalar>;
  using Lobpcg = typename ColumnTest<Scalar>::Lobpcg;

  int constraintCount() const {
    return pencil_.constraints.is_null() ? 0 : static_cast<int>(pencil_.constraints->getNumVectors());
  }

  void requireRoom() const {
    const Tpetra::global_size_t needed = 3ULL * settings_.blockSize + settings_.maxLocked + constraintCount();
    if (pencil_.a->getDomainMap()->getGlobalNumElements() < needed) {
      throw std::invalid_argument("LOBPCG needs at least " + std::to_string(needed) +
                                  " rows for a block of " + std::to_string(settings_.blockSize) +
                                  "; lower --nev or use --solver=epic");
    }
  }

  void choosePreconditioner() {
    report_.preconditioner = pencil_.preconditioner.is_null() ? "None" : "User";
    if (!pencil_.preconditioner.is_null()) {
      return;
    }
    std::vector<std::string>& warnings = report_.warnings;
    const auto automatic = detail::makeAutomaticPreconditioner<Scalar>(
        pencil_.a, pencil_.m, settings_.preconditioner, {toString(settings_.which), pencil_.nev}, warnings);
    if (!automatic.is_null()) {
      const detail::PreconditionerSummary summary = automatic->summary();
      pencil_.preconditioner = automatic;
      report_.preconditioner = summary.name;
      report_.preconditionerReason = summary.reason;
      report_.shift = summary.shift;
      warnings.insert(warnings.end(), summary.warnings.begin(), summary.warnings.end());
    }
  }

  static void count(RCP<const Operator>& op, long long& columns, double& seconds) {
    if (!op.is_null()) {
      op = Teuchos::rcp(new CountingOperator<Scalar>(op, columns, seconds));
    }
  }

  Anasazi::Eigensolution<Scalar, MultiVector> iterate() {
    count(pencil_.a, report_.operatorApplications, report_.operatorSeconds);
    count(pencil_.m, report_.massApplications, report_.operatorSeconds);
    count(pencil_.preconditioner, report_.preconditionerApplications, report_.preconditionerSeconds);
    if (pencil_.start.is_null()) {
      // LOBPCG fills the rest of its block with random columns.
      pencil_.start = Teuchos::rcp(new MultiVector(pencil_.a->getDomainMap(), 1));
      pencil_.start->randomize();
    }
    const auto problem = driver::makeAnasaziProblem(pencil_);
    Teuchos::ParameterList list = list_;
    list.set("Maximum Iterations", 0);
    Anasazi::LOBPCGSolMgr<Scalar, MultiVector, Operator> manager(problem, list);
    manager.setGlobalStatusTest(Teuchos::rcp(
        new ColumnTest<Scalar>([this](Lobpcg& solver) { return afterStep(solver); }, pencil_.nev)));
    manager.setLockingStatusTest(Teuchos::rcp(new ColumnTest<Scalar>(
        [this](Lobpcg& /*solver*/) { return columnsBelow(settings_.locking.tolerance, nullModeMargin); },
        list.get("Locking Quorum", 1))));
    try {
      manager.solve();
    } catch (const std::logic_error& error) {
      // Anasazi signals a breakdown in this way too. The solution is then empty.
      report_.message = " " + causeOf(error);
    }
    return problem->getSolution();
  }

  std::vector<int> columnsBelow(double tolerance, double nullModeFactor = 1) const {
    std::vector<int> columns;
    for (std::size_t j = 0; j < residuals_.size(); ++j) {
      if (residuals_[j] < tolerance * (measure_.isNullMode(j) ? nullModeFactor : 1)) {
        columns.push_back(static_cast<int>(j));
      }
    }
    return columns;
  }

  static std::vector<double> realParts(const std::vector<Anasazi::Value<Scalar>>& values) {
    std::vector<double> parts(values.size());
    std::transform(values.begin(), values.end(), parts.begin(),
                   [](const auto& value) { return value.realpart; });
    return parts;
  }

  /// To stop early, every column passes: the manager then hands over its best vectors.
  std::vector<int> afterStep(Lobpcg& solver) {
    const std::vector<double> theta = realParts(solver.getRitzValues());
    const auto state = solver.getState();
    measure_.observe(theta);
    residuals_ = measure_(*state.R, state.MX.get(), theta);
    std::vector<int> passed = columnsBelow(settings_.convergence.tolerance);
    record(solver, static_cast<int>(passed.size()));

    if (!onStep_(report_.history.back())) {
      report_.stopReason = EPICStopReason::Interrupted;
    } else if (settings_.maximumIterations > 0 && report_.iterations >= settings_.maximumIterations) {
      report_.stopReason = EPICStopReason::IterationLimit;
    } else if (std::any_of(residuals_.begin(), residuals_.end(), [](double r) { return std::isnan(r); })) {
      report_.stopReason = EPICStopReason::NotFinite;
    } else {
      return passed;
    }
    passed.resize(residuals_.size());
    std::iota(passed.begin(), passed.end(), 0);
    return passed;
  }

  void record(const Lobpcg& solver, int passed) {
    if (report_.history.empty()) {
      report_.setupSeconds = clock_.seconds();
    }
    report_.steps = report_.iterations = solver.getNumIters();
    if (pencil_.preconditioner.is_null()) {
      report_.preconditionerApplications = 1LL * report_.iterations * settings_.blockSize;
    }
    int locked = -constraintCount();
    for (const RCP<const MultiVector>& block : solver.getAuxVecs()) {
      locked += static_cast<int>(block->getNumVectors());
    }
    Anasazi::EPICProgress step;
    step.step = step.iterations = report_.iterations;
    step.preconditionerApplications = report_.preconditionerApplications;
    step.numConverged = locked + passed;
    step.residuals.assign(locked, std::numeric_limits<double>::quiet_NaN());
    step.residuals.insert(step.residuals.end(), residuals_.begin(), residuals_.end());
    step.residuals.resize(pencil_.nev, std::numeric_limits<double>::quiet_NaN());
    report_.history.push_back(step);
  }

  /// LOBPCG's own residuals come from recurrences, which drift.
  void judge(const Anasazi::Eigensolution<Scalar, MultiVector>& solution) {
    report_.eigenvalues = realParts(solution.Evals);
    MultiVector r(solution.Evecs->getMap(), 1);
    MultiVector mx(solution.Evecs->getMap(), 1);
    for (int j = 0; j < solution.numVecs; ++j) {
      const double theta = report_.eigenvalues[j];
      const RCP<const MultiVector> x = solution.Evecs->subView(Teuchos::Range1D(j, j));
      pencil_.a->apply(*x, r);
      if (!pencil_.m.is_null()) {
        pencil_.m->apply(*x, mx);
      }
      r.update(-theta, pencil_.m.is_null() ? *x : mx, 1);
      report_.residualNorms.push_back(columnNorms(r).front());
      report_.residuals.push_back(measure_(r, &mx, {theta}).front());
      report_.converged.push_back(report_.residuals.back() < settings_.convergence.tolerance);
    }
  }

  void conclude() {
    const auto passed = std::count(report_.converged.begin(), report_.converged.end(), true);
    std::string message =
        std::to_string(passed) + " of " + counted(pencil_.nev, "pair") + " met the tolerance.";
    if (passed == pencil_.nev) {
      report_.stopReason = EPICStopReason::Converged;
    } else if (report_.stopReason == EPICStopReason::NotRun) {
      report_.stopReason = EPICStopReason::Stagnation;
      message += " LOBPCG broke down or ended too soon; --set \"Full Ortho=true\" may help.";
    } else {
      message += " Stop reason: " + toString(report_.stopReason) + ".";
    }
    report_.message = message + report_.message;
  }

  Stopwatch clock_;
  Pencil<Scalar> pencil_;
  Teuchos::ParameterList& list_;
  Anasazi::EPICProgressCallback onStep_;
  detail::Settings settings_;
  ResidualMeasure<Scalar> measure_;
  Anasazi::EPICReport report_;
  /// Of the current block.
  std::vector<double> residuals_;
};

}  // namespace

template <class Scalar>
Eigenpairs<Scalar> solveWithLobpcg(const Pencil<Scalar>& pencil, Teuchos::ParameterList& list,
                                   const Anasazi::EPICProgressCallback& onStep) {
  return LobpcgRun<Scalar>(pencil, list, onStep).solve();
}

template Eigenpairs<double> solveWithLobpcg(const Pencil<double>&, Teuchos::ParameterList&,
                                            const Anasazi::EPICProgressCallback&);
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
template Eigenpairs<std::complex<double>> solveWithLobpcg(const Pencil<std::complex<double>>&,
                                                          Teuchos::ParameterList&,
                                                          const Anasazi::EPICProgressCallback&);
#endif

}  // namespace epic::cli
