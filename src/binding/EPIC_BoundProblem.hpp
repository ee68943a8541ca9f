// An Anasazi::Eigenproblem joined to the solver: its algebra, its T and the engine on them.
#pragma once

#include <AnasaziEigenproblem.hpp>
#include <AnasaziLOBPCG.hpp>

#include <algorithm>
#include <limits>
#include <memory>
#include <stdexcept>
#include <utility>

#include "EPIC_TpetraBinding.hpp"
#include "kernels/EPIC_TraitsAlgebra.hpp"
#include "solver/EPIC_Engine.hpp"
#include "solver/EPIC_Failure.hpp"
#include "solver/EPIC_ModeTracking.hpp"
#include "solver/EPIC_Reports.hpp"
#include "solver/spectrum/EPIC_TransformedEngine.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Threads.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail {

template <class Scalar>
inline constexpr bool isSinglePrecision = std::is_same_v<Real<Scalar>, float>;

template <class Scalar, class MV, class OP>
void requireSolvable(const Teuchos::RCP<Anasazi::Eigenproblem<Scalar, MV, OP>>& problem) {
  const auto require = [](bool holds, const char* complaint) {
    if (!holds) throw std::invalid_argument(std::string("EPIC: ") + complaint);
  };
  require(!problem.is_null(), "the eigenproblem is null.");
  require(problem->isProblemSet(), "the eigenproblem is not set; call setProblem() and check its result.");
  require(problem->isHermitian(), "the eigenproblem is not marked Hermitian; call setHermitian(true).");
  require(!problem->getInitVec().is_null(), "the eigenproblem has no initial vector.");
  require(!problem->getOperator().is_null(), "the eigenproblem has no operator.");
  require(problem->getNEV() > 0, "the number of eigenpairs must be at least 1.");
}

/// Runs collective work on the problem, so that an exception on one of its ranks ends it on all. No `threads`
/// stands for those of the problem's node.
template <class Scalar, class MV, class OP>
void runOnRanksAndThreads(const Anasazi::Eigenproblem<Scalar, MV, OP>& problem, int threads,
                          const std::function<void()>& work) {
  const ErasedProblem erased{problem.getInitVec(), {problem.getOperator()}};
  const TpetraBinding<Scalar>& binding = TpetraBinding<Scalar>::of(erased);
  const HostThreads hostThreads(threads > 0 ? threads : binding.threadsOfNode());
  const FailureWatch watch(binding.commOf(erased));
  together("the solve", work);
}

/// The entry of that type, or null if there is none.
template <class Object>
Teuchos::RCP<Object> readObject(Teuchos::ParameterList& list, const std::string& key) {
  if (!list.isParameter(key)) return Teuchos::null;
  if (!list.isType<Teuchos::RCP<Object>>(key)) ParameterReader(solverParameters(), list).rejectType(key);
  return list.get<Teuchos::RCP<Object>>(key);
}

template <class Scalar, class MV, class OP>
class BoundProblem {
 public:
  using Vectors = Teuchos::RCP<const MV>;
  using Operator = Teuchos::RCP<const OP>;
  using Operands = std::array<Operator, operandCount>;

  /// If the problem has no T, builds one into `automatic`, or brings that one up to date. Adds to `warnings`.
  /// For an interval or a transformation there is no engine until aimAt() or transform().
  BoundProblem(Operands operands, Vectors model, const Settings& settings, int nev,
               const Teuchos::Array<Vectors>& constraints, BuiltPreconditioner& automatic,
               bool continuesSequence, std::vector<std::string>& warnings)
      : settings_(settings), model_(std::move(model)), operands_(std::move(operands)) {
    const Wanted& wanted = settings.which;
    if (nev > order() && !wanted.interval) {
      throw std::invalid_argument(
          sentence("EPIC: ", nev, " eigenpairs were asked for, but the problem has order ", order(), "."));
    }
    if (wanted.swapsPencil() && operand(Operand::M).is_null()) {
      throw std::invalid_argument("EPIC: \"Buckling\" needs the geometric stiffness K_G as the problem's M.");
    }
    if (settings.massIsInnerProduct) poseKrylovSchurProblem();
    hasCallersT_ = !operand(Operand::T).is_null();
    if (wanted.swapsPencil()) std::swap(operand(Operand::A), operand(Operand::M));

    if (settings.isRealForm) binding().requireRealForm(erased());
    binding().warnIfUnserved(erased(), warnings);
    projector_ = binding().buildProjector(erased(), settings.sparseConstraints);
    if (projector_.ofVectors.has_value()) {
      operand(Operand::Projector) = std::any_cast<Operator>(projector_.ofVectors);
      operand(Operand::ResidualProjector) = std::any_cast<Operator>(projector_.ofResiduals);
    }
    target_ = {toString(wanted),
               nev,
               wanted.target,
               projector_.removesNullSpace,
               projector_.removedNullModes,
               wanted.swapsPencil(),
               wanted.defersShift()};
    target_.continuesSequence = continuesSequence;
    if (target_.removedNullModes) *target_.removedNullModes /= parts();
    target_.isRealForm = settings.isRealForm;
    target_.followsRows =
        (settings.tunedKernels || settings.isRealForm) && operand(Operand::Projector).is_null();
    bindPreconditioner(automatic, warnings);
    makeAlgebra();
    for (const Vectors& vectors : constraints) constraints_.push_back(source(vectors));
    if (!wanted.defersShift()) resize(nev);
  }

  Engine<Real<Scalar>>& engine() const { return *engine_; }
  /// What the engine is after.
  const Wanted& wanted() const { return settings_.which; }
  int pairs() const { return pairs_; }
  void releaseEngine() { engine_.reset(); }
  /// False where that cannot be told.
  bool hasRowsOf(const Vectors& other) const {
    return !other.is_null() && binding().haveSameRows(model_, other);
  }
  bool isConstrained() const { return freeRows() < order(); }
  /// For a search that doubles their number.
  int mostPairs() const {
    return static_cast<int>(std::min<std::int64_t>(freeRows(), std::numeric_limits<int>::max() / 2));
  }

  /// A new engine, for so many pairs.
  void resize(int nev) {
    engine_.reset();
    pairs_ = nev;
    isTransformed_ = false;
    withAlgebra(
        [&](auto& algebra) { engine_ = makeEngine(algebra, control_, settings_, nev, constraints_); });
  }

  /// A new engine, and a new T if that is this library's, for the pairs nearest a value.
  void aimAt(double target, int nev) {
    engine_.reset();
    settings_.which = Wanted::nearest(target);
    settings_.blockSize = nev;
    if (control_ != nullptr) control_->aimAt(target, nev);
    resize(nev);
  }

  /// Makes T the inverse of A − shift·M, unless it is the caller's. False if that is singular, or too large.
  bool invertAt(double shift, int nev) {
    engine_.reset();
    if (hasCallersT_) return true;
    if (control_ == nullptr) {
      throw std::invalid_argument(
          "EPIC: a \"Spectral Transformation\" needs the inverse of A - target*M. Give it as the problem's "
          "preconditioner, or give A and M as Tpetra::CrsMatrix.");
    }
    control_->invertAt(shift, nev);
    return control_->isFactored() && control_->regularization() == 0 && control_->summary().shift == shift;
  }

  /// After that, a new engine for an end of the transformed spectrum.
  void transform(const Transformation& transformation, int nev) {
    settings_.which = transformation.order;
    settings_.blockSize = pairs_ = nev;
    withAlgebra([&](auto& algebra) {
      engine_ = makeTransformedEngine(algebra, transformation, !hasCallersT_, settings_, nev, constraints_);
    });
    isTransformed_ = true;
  }

  /// Sets the caller's T aside for one of this library's, which aimAt() builds. False if there can be none.
  bool takeOwnPreconditioner() {
    if (control_ != nullptr) return true;
    if (!hasCallersT_ || counter(true) == nullptr) return false;
    engine_.reset();
    control_ = counter_.control;
    operand(Operand::T) = std::any_cast<Operator>(counter_.op);
    hasCallersT_ = false;
    makeAlgebra();
    return true;
  }

  /// Null if so many slices are best solved by all ranks together. Otherwise it also sets a group's settings.
  std::unique_ptr<RankGroups> splitRanks(int slices, Settings& ofGroup) const {
    if (control_ == nullptr || !settings_.preconditioner.movesRows || hasValue(settings_.sparseConstraints))
      return nullptr;
    const RankSplit split = control_->splitRanks(slices);
    if (split.groups == 1) return nullptr;
    ofGroup = settings_;
    ofGroup.preconditioner.memoryBudget = split.memoryBudget;
    ofGroup.preconditioner.nearNullSpace = ofGroup.preconditioner.coordinates = Teuchos::any();
    return binding().makeGroups(erased(), split.groups);
  }

  void describePreconditioner(Anasazi::EPICReport& report) const {
    report.preconditioner = hasCallersT_ ? "User" : "None";
    if (control_ == nullptr) return;
    const PreconditionerSummary summary = control_->summary();
    report.preconditioner = summary.name;
    report.preconditionerReason = summary.reason;
    report.shift = summary.shift;
    report.warnings.insert(report.warnings.begin(), summary.warnings.begin(), summary.warnings.end());
    if (control_ == counter_.control)
      report.warnings.emplace_back(
          "The given preconditioner did not lead to the answer, so it was replaced.");
  }

  /// Where A and M are singular together it is not exact, but it still serves if nothing else does.
  bool hasInverse() const {
    return !isTransformed_ && control_ != nullptr && control_->isFactored() &&
           operands_[static_cast<int>(Operand::Projector)].is_null();
  }
  bool hasExactInverse() const { return hasInverse() && control_->regularization() == 0; }
  bool hasInteriorInverse() const {
    return settings_.which.order == Which::SM && hasInverse() && !control_->servesLeast();
  }

  /// A pair has converged only to a rounding floor that leaves its residual under half of the digits.
  bool endsAtHighFloor(const Anasazi::EPICReport& report) const {
    return report.stopReason == StopReason::Converged &&
           largestResidual(report) >
               std::max<double>(settings_.convergence.tolerance, std::sqrt(epsilon<Scalar>));
  }

  /// The shift of T, if the solve should begin with Lanczos on it.
  std::optional<double> shiftForLanczos() const {
    const bool suits = settings_.which.order == Which::SM && hasExactInverse() && constraints_.empty() &&
                       control_->favoursLanczos();
    return suits ? std::optional(control_->summary().shift) : std::nullopt;
  }

  /// A new engine for the same values, with an exact inverse near this one as T. Returns its shift.
  std::optional<double> invertNear(double value) {
    engine_.reset();
    control_->aimAt(value, pairs_);
    resize(pairs_);
    return hasInverse() ? std::optional(control_->summary().shift) : std::nullopt;
  }

  /// Null if the entries cannot be read, or if a count is dear and was not asked for.
  EigenvalueCounter* counter(bool isAskedFor) {
    if (control_ != nullptr) return isAskedFor || control_->countsCheaply() ? control_ : nullptr;
    if (isAskedFor && counter_.control == nullptr) {
      PreconditionerTarget target = target_;
      target.isDeferred = true;
      target.followsRows = false;
      std::vector<std::string> unused;
      counter_ = binding().buildPreconditioner(erased(), settings_.preconditioner, target, {}, unused);
    }
    return counter_.control;
  }

  VectorSource source(const Vectors& vectors) const {
    if (vectors.is_null()) return {};
    if (MVT::GetGlobalLength(*vectors) != MVT::GetGlobalLength(*model_)) {
      throw std::invalid_argument(sentence("EPIC: initial or auxiliary vectors have ",
                                           MVT::GetGlobalLength(*vectors), " rows, but the problem has ",
                                           MVT::GetGlobalLength(*model_), "."));
    }
    return {MVT::GetNumberVecs(*vectors), [this, vectors](int first, Columns to) {
              withAlgebra([&](auto& algebra) { algebra.load(*vectors, first, to); });
            }};
  }

  /// New vectors, or null if there are none.
  Teuchos::RCP<MV> ritzVectors(const std::vector<int>& pairs) const {
    if (pairs.empty()) return Teuchos::null;
    Teuchos::RCP<MV> vectors = newVectors(static_cast<int>(pairs.size()));
    engine_->withRitzVectors(pairs, [&](Columns columns) { store(columns, *vectors); });
    return vectors;
  }

  /// The same with their Lagrange multipliers, if A has any.
  Teuchos::RCP<MV> eigenvectors(const std::vector<int>& pairs, const std::vector<double>& values) const {
    Teuchos::RCP<MV> vectors = ritzVectors(pairs);
    if (projector_.addMultipliers && !isTransformed_ && !vectors.is_null())
      projector_.addMultipliers(vectors, values);
    return vectors;
  }

  Teuchos::RCP<MV> newVectors(int count) const { return MVT::Clone(*model_, count); }

  Teuchos::RCP<MV> copyOf(Columns columns) const {
    Teuchos::RCP<MV> vectors = newVectors(columns.count);
    store(columns, *vectors);
    return vectors;
  }

  /// Gives each mode the phase of the earlier one that it continues, and returns the numbers of those.
  std::vector<int> alignModes(const Vectors& earlier, const Teuchos::RCP<MV>& modes) const {
    std::vector<int> predecessors;
    withAlgebra([&](auto& algebra) {
      predecessors =
          followModes(algebra, source(earlier), source(modes), [&](Columns all) { store(all, *modes); });
    });
    return predecessors;
  }

  Teuchos::RCP<MV> leadingRitzVectors(int count) const {
    std::vector<int> pairs(count);
    std::iota(pairs.begin(), pairs.end(), 0);
    return ritzVectors(pairs);
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;

  Operator& operand(Operand which) { return operands_[static_cast<int>(which)]; }

  ErasedProblem erased() const {
    ErasedProblem problem{model_, {}};
    std::copy(operands_.begin(), operands_.end(), problem.operands.begin());
    return problem;
  }

  const TpetraBinding<Scalar>& binding() const { return TpetraBinding<Scalar>::of(erased()); }

  // BlockKrylovSchur uses no preconditioner. Op x = θ x is the pencil (M Op, M), for which a T can be built
  // if both are matrices.
  void poseKrylovSchurProblem() {
    operand(Operand::T) = Teuchos::null;
    const std::any product = binding().massTimesOperator(erased());
    if (product.has_value()) operand(Operand::A) = std::any_cast<Operator>(product);
    settings_.massIsInnerProduct = !product.has_value() && !operand(Operand::M).is_null();
    if (product.has_value() || settings_.massIsInnerProduct) settings_.scaleFree = product.has_value();
    settings_.convergence.massNorm = true;
  }

  void bindPreconditioner(BuiltPreconditioner& automatic, std::vector<std::string>& warnings) {
    BuiltPreconditioner kept = std::exchange(automatic, {});
    if (hasCallersT_ || settings_.massIsInnerProduct ||
        settings_.preconditioner.type == PreconditionerType::None)
      return;
    automatic =
        binding().buildPreconditioner(erased(), settings_.preconditioner, target_, std::move(kept), warnings);
    control_ = automatic.control;
    if (control_ == nullptr) return;
    operand(Operand::T) = std::any_cast<Operator>(automatic.op);
    if (settings_.which.order == Which::LM) settings_.which = control_->endOfLargestMagnitudes();
  }

  void makeAlgebra() {
    algebra_.reset();
    complexAlgebra_.reset();
    if (settings_.isRealForm) {
      complexAlgebra_ = binding().makeComplexAlgebra(erased(), control_ != nullptr);
      return;
    }
    if (settings_.tunedKernels) algebra_ = binding().makeAlgebra(erased(), control_ != nullptr);
    if (!algebra_) algebra_ = std::make_unique<TraitsAlgebra<Scalar, MV, OP>>(model_, operands_);
  }

  std::int64_t freeRows() const {
    std::int64_t rows = order();
    for (const VectorSource& source : constraints_) rows -= source.columns;
    return rows;
  }

  int parts() const { return settings_.isRealForm ? 2 : 1; }
  std::int64_t order() const { return MVT::GetGlobalLength(*model_) / parts(); }

  template <class Work>
  void withAlgebra(const Work& work) const {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (complexAlgebra_)
        return work(static_cast<VectorAlgebra<std::complex<double>, MV>&>(*complexAlgebra_));
    }
    work(static_cast<VectorAlgebra<Scalar, MV>&>(*algebra_));
  }

  void store(Columns columns, MV& vectors) const {
    withAlgebra([&](auto& algebra) { algebra.store(columns, vectors); });
  }

  Settings settings_;
  Vectors model_;
  Operands operands_;
  std::vector<VectorSource> constraints_;
  BuiltProjector projector_;
  PreconditionerTarget target_;
  PreconditionerControl* control_ = nullptr;
  bool hasCallersT_ = false;
  bool isTransformed_ = false;
  int pairs_ = 0;
  /// For counts, where T is none of this library's.
  BuiltPreconditioner counter_;
  std::unique_ptr<BlockAlgebra<Scalar>> algebra_;
  /// In its place, for a real form.
  std::unique_ptr<BlockAlgebra<std::complex<double>>> complexAlgebra_;
  std::unique_ptr<Engine<Real<Scalar>>> engine_;
};

}  // namespace epic::detail
