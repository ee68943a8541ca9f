#include "EPIC_AutomaticPreconditioner.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "EPIC_Controller.hpp"
#include "EPIC_TpetraBuilder.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace epic::detail::EPIC_NODE {
namespace {

/// Of the free memory. The rest is for the basis, the answer and the caller.
constexpr double factorShare = 0.5;

/// MueLu's temporaries leave holes in the heap, which stay resident and are too small for the basis to reuse.
void returnFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// For the largest values the controller works on (−A, M), and this class turns the signs.
template <class Scalar>
class ControlledPreconditioner final : public SolveOperator<Scalar, AutomaticPreconditioner<Scalar>> {
 public:
  ControlledPreconditioner(WorkingPencil<Scalar> pencil, const MapPointer& rows,
                           const PreconditionerSettings& settings, const PreconditionerTarget& target,
                           Fingerprint fingerprint)
      : SolveOperator<Scalar, AutomaticPreconditioner<Scalar>>(
            rows, [this](const auto& b, auto& x) { builder_.solve(b, x); }),
        builder_(std::move(pencil), *rows, settings, target),
        controller_(settings, target, builder_.traits(), builder_),
        target_(target),
        fingerprint_(fingerprint) {}
  ControlledPreconditioner(const ControlledPreconditioner&) = delete;
  ControlledPreconditioner& operator=(const ControlledPreconditioner&) = delete;

  bool start(std::vector<std::string>& warnings) {
    const bool started = controller_.start();
    finishSetUp(warnings);
    return started;
  }

  void fixRows() {
    controller_.fixRows();
    builder_.fixRows();
  }

  /// False if the pencil is of another pattern or kind, and this is then of no more use.
  bool update(const WorkingPencil<Scalar>& pencil, const MapPointer& rows, const PreconditionerTarget& target,
              Fingerprint fingerprint, std::vector<std::string>& warnings) {
    const bool isAlike = fingerprint.pattern == fingerprint_.pattern &&
                         target.isNegated == target_.isNegated && target.invertsMass == target_.invertsMass &&
                         target.isRealForm == target_.isRealForm && regularization() == 0;
    if (!rows->isSameAs(*this->getDomainMap()) || !holdsOnAllRanks(*rows, isAlike)) return false;
    const bool hasSameValues =
        holdsOnAllRanks(*rows, fingerprint.values == fingerprint_.values) && builder_.traits().massIsKnown;
    if ((hasSameValues && !target.continuesSequence) || !builder_.update(pencil, target)) return false;
    target_ = target;
    fingerprint_ = fingerprint;
    if (controller_.update(builder_.traits(), target, hasSameValues)) finishSetUp(warnings);
    fixRows();
    return true;
  }

  bool adapt(const IterationProgress& progress) override {
    if (!target_.isNegated) return controller_.adapt(progress);
    IterationProgress negated = progress;
    std::transform(progress.ritzValues.rbegin(), progress.ritzValues.rend(), negated.ritzValues.begin(),
                   std::negate<>());
    return controller_.adapt(negated);
  }

  Count countBelow(double value) override {
    if (!target_.isNegated) return controller_.countBelow(value);
    Count above = controller_.countBelow(-value);
    if (above.eigenvalues) above.eigenvalues = mostEigenvalues() - *above.eigenvalues;
    return above;
  }

  Interval spectrumBounds() const override {
    const Interval bounds = controller_.spectrumBounds();
    return target_.isNegated ? Interval{-bounds.high, -bounds.low} : bounds;
  }

  Which endOfLargestMagnitudes() const override {
    return target_.invertsMass ? Which::LM : target_.isNegated ? Which::LR : Which::SR;
  }

  void aimAt(double target, int nev) override { controller_.aimAt(target, nev); }
  void invertAt(double shift, int nev) override { controller_.invertAt(shift, nev); }
  bool hasServedBefore() const override { return controller_.hasServedBefore(); }
  void closeWindow() override { controller_.closeWindow(); }
  bool mayWaiveGuard() const override { return regularization() == 0 && controller_.mayWaiveGuard(); }
  long long mostEigenvalues() const override { return controller_.mostEigenvalues(); }
  double nullWidth() const override { return smallShift(builder_.traits()); }
  long long mostVectors() const override {
    constexpr double mebibyte = 1 << 20;
    const PencilTraits& traits = builder_.traits();
    const double bytes =
        factorShare * mebibyte * availableMemory(*this->getDomainMap()->getComm()) * traits.ranks;
    return static_cast<long long>(std::min(bytes / (traits.rows * traits.scalarBytes), traits.rows));
  }
  bool countsCheaply() const override {
    return Factorization<Scalar>::canCount() && controller_.countsCheaply();
  }
  bool servesLeast() const override { return controller_.servesLeast(); }
  bool isFactored() const override { return controller_.isFactored(); }
  int freeWidth() const override { return controller_.freeWidth(); }
  RankSplit splitRanks(int slices) const override { return controller_.splitRanks(slices); }
  bool favoursLanczos() const override { return controller_.favoursLanczos(); }
  double regularization() const override { return builder_.regularization(); }
  PreconditionerSummary summary() const override { return controller_.summary(); }

  std::optional<MovedPencil<Scalar>> movedPencil() const override {
    if (!builder_.hasMovedRows() || target_.isNegated) return std::nullopt;
    const WorkingPencil<Scalar>& pencil = builder_.pencil();
    const auto t = asOperator<Scalar>(pencil.map(),
                                      [this](const auto& b, auto& x) { builder_.solveOnWorkingRows(b, x); });
    return MovedPencil<Scalar>{pencil.map(),
                               {pencil.stiffness(), pencil.mass(), t},
                               {[&pencil](const auto& from, auto& to) { pencil.toWorkingRows(from, to); },
                                [&pencil](const auto& from, auto& to) { pencil.toUserRows(from, to); }}};
  }

 private:
  void finishSetUp(std::vector<std::string>& warnings) {
    returnFreedMemory();
    const std::vector<std::string> fresh = controller_.takeWarnings();
    warnings.insert(warnings.end(), fresh.begin(), fresh.end());
  }

  TpetraBuilder<Scalar> builder_;
  Controller controller_;
  PreconditionerTarget target_;
  Fingerprint fingerprint_;
};

/// Null unless the operator is a fill-complete CrsMatrix from these rows to these rows.
template <class Scalar>
MatrixPointer<Scalar> entriesOf(const Teuchos::RCP<const tpetra::Operator<Scalar>>& op,
                                const tpetra::Map& rows) {
  const auto matrix = Teuchos::rcp_dynamic_cast<const tpetra::CrsMatrix<Scalar>>(op);
  const bool fits = matrix && matrix->isFillComplete() && matrix->getDomainMap()->isSameAs(rows) &&
                    matrix->getRangeMap()->isSameAs(rows);
  return fits ? matrix : Teuchos::null;
}

/// An estimate of the mean of the diagonal, for an operator whose entries cannot be read.
template <class Scalar>
double meanDiagonal(const tpetra::Operator<Scalar>& op, const MapPointer& rows) {
  const tpetra::Vector<Scalar> x = randomSigns<Scalar>(rows);
  tpetra::Vector<Scalar> product(rows);
  together("the operator M", [&] { op.apply(x, product); });
  return sizeOfDot(x, product) / static_cast<double>(rows->getGlobalNumElements());
}

}  // namespace

template <class Scalar>
Teuchos::RCP<AutomaticPreconditioner<Scalar>> makeAutomaticPreconditioner(
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& a,
    const Teuchos::RCP<const tpetra::Operator<Scalar>>& m, const PreconditionerSettings& settings,
    const PreconditionerTarget& wanted, std::vector<std::string>& warnings,
    Teuchos::RCP<AutomaticPreconditioner<Scalar>> kept) {
  PreconditionerTarget target = wanted;
  if (settings.type == PreconditionerType::None && !target.isDeferred) return Teuchos::null;
  const auto without = [&](const std::string& why) {
    if (!target.isDeferred) warnings.push_back("Going without a preconditioner: " + why + ".");
    return Teuchos::null;
  };
  const MapPointer rows = a->getDomainMap();
  const MatrixPointer<Scalar> stiffness = rows ? entriesOf(a, *rows) : Teuchos::null;
  if (!stiffness) return without("A is not a square, fill-complete Tpetra::CrsMatrix");
  if (!rows->isOneToOne()) return without("the ranks share rows of A");

  if (settings.muelu.numParams() > 0) MueLuBridge<Scalar>::validate(settings.muelu, rows->getComm());
  SolverBridge<Scalar>::validate(settings.amesos2, settings.ifpack2, settings.belos);

  const MatrixPointer<Scalar> mass = entriesOf(m, *rows);
  const bool massIsHidden = m && !mass;
  if (massIsHidden && settings.shift.value_or(0) != 0) {
    warnings.emplace_back(
        "M is not a Tpetra::CrsMatrix, so the \"Shift\" takes a multiple of the identity in its place.");
  }
  WorkingPencil<Scalar> pencil(stiffness, mass,
                               massIsHidden ? std::make_optional(meanDiagonal(*m, rows)) : std::nullopt);
  PreconditionerSettings budgeted = settings;
  if ((target.which == "LR" || target.which == "LM") && !target.isDeferred) {
    const auto chosen = chooseTargetForLargest(pencil.survey(), target, settings.type);
    if (!chosen) return Teuchos::null;
    target = *chosen;
    if (target.isNegated) pencil.negate();
    if (target.isNegated && settings.shift) budgeted.shift = -*settings.shift;
  }

  const Fingerprint fingerprint = settings.reuse ? pencil.fingerprint() : Fingerprint();
  if (kept && dynamic_cast<ControlledPreconditioner<Scalar>&>(*kept).update(pencil, rows, target, fingerprint,
                                                                            warnings))
    return kept;
  kept = Teuchos::null;
  if (!budgeted.memoryBudget) budgeted.memoryBudget = factorShare * availableMemory(*rows->getComm());
  const auto result = Teuchos::rcp(
      new ControlledPreconditioner<Scalar>(std::move(pencil), rows, budgeted, target, fingerprint));
  if (!target.isDeferred && !result->start(warnings)) return Teuchos::null;
  result->fixRows();
  return result;
}

#define EPIC_INSTANTIATE(Scalar)                                                          \
  template Teuchos::RCP<AutomaticPreconditioner<Scalar>> makeAutomaticPreconditioner(     \
      const Teuchos::RCP<const tpetra::Operator<Scalar>>&,                                \
      const Teuchos::RCP<const tpetra::Operator<Scalar>>&, const PreconditionerSettings&, \
      const PreconditionerTarget&, std::vector<std::string>&,                             \
      Teuchos::RCP<AutomaticPreconditioner<Scalar>>);
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
