// An Anasazi::Eigenproblem joined to the solver: its algebra, its T and the engine on them.
#pragma once

#include <AnasaziEigenproblem.hpp>
#include <AnasaziLOBPCG.hpp>

#include <memory>
#include <stdexcept>
#include <utility>

#include "EPIC_TpetraBinding.hpp"
#include "kernels/EPIC_TraitsAlgebra.hpp"
#include "solver/EPIC_Engine.hpp"
#include "solver/EPIC_Failure.hpp"
#include "solver/EPIC_ModeTracking.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Threads.hpp"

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

  /// If the problem has no T, builds one into `automatic`, or brings that one up to date. Adds to `warnings`.
  /// For an interval there is no engine until aimAt().
  BoundProblem(const Anasazi::Eigenproblem<Scalar, MV, OP>& problem, const Settings& settings, int nev,
               const Teuchos::Array<Vectors>& constraints, BuiltPreconditioner& automatic,
               bool continuesSequence, std::vector<std::string>& warnings)
      : settings_(settings), model_(problem.getInitVec()) {
    const Wanted& wanted = settings.which;
    if (const auto rows = MVT::GetGlobalLength(*model_); nev > rows && !wanted.interval) {
      throw std::invalid_argument(
          sentence("EPIC: ", nev, " eigenpairs were asked for, but the problem has order ", rows, "."));
    }
    if (wanted.buckling && problem.getM().is_null()) {
      throw std::invalid_argument("EPIC: \"Buckling\" needs the geometric stiffness K_G as the problem's M.");
    }
    operands_ = {problem.getOperator(), problem.getM(), problem.getPrec()};
    if (settings.massIsInnerProduct) poseKrylovSchurProblem();
    hasCallersT_ = !operand(Operand::T).is_null();
    if (wanted.buckling) std::swap(operand(Operand::A), operand(Operand::M));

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
               wanted.buckling,
               wanted.interval.has_value()};
    target_.continuesSequence = continuesSequence;
    bindPreconditioner(automatic, warnings);

    if (settings.tunedKernels) algebra_ = binding().makeAlgebra(erased(), control_ != nullptr);
    if (!algebra_) algebra_ = std::make_unique<TraitsAlgebra<Scalar, MV, OP>>(model_, operands_);
    for (const Vectors& vectors : constraints) constraints_.push_back(source(vectors));
    if (!wanted.interval) resize(nev);
  }

  Engine<Scalar>& engine() const { return *engine_; }
  /// What the engine is after.
  const Wanted& wanted() const { return settings_.which; }
  int pairs() const { return pairs_; }
  void releaseEngine() { engine_.reset(); }
  bool hasCallersPreconditioner() const { return hasCallersT_; }
  /// False where that cannot be told.
  bool hasRowsOf(const Vectors& other) const {
    return !other.is_null() && binding().haveSameRows(model_, other);
  }
  bool isConstrained() const { return freeRows() < algebra_->globalRows(); }
  std::int64_t freeRows() const {
    std::int64_t rows = algebra_->globalRows();
    for (const VectorSource& source : constraints_) rows -= source.columns;
    return rows;
  }

  /// A new engine, for so many pairs.
  void resize(int nev) {
    engine_.reset();
    pairs_ = nev;
    engine_ = std::make_unique<Engine<Scalar>>(*algebra_, control_, settings_, nev, constraints_);
  }

  /// A new engine, and a new T if that is this library's, for the pairs nearest a value.
  void aimAt(double target, int nev) {
    engine_.reset();
    settings_.which = Wanted::nearest(target);
    settings_.blockSize = nev;
    if (control_ != nullptr) control_->aimAt(target, nev);
    resize(nev);
  }

  bool hasExactInverse() const {
    return control_ != nullptr && control_->isFactored() && control_->regularization() == 0 &&
           operands_[static_cast<int>(Operand::Projector)].is_null();
  }

  /// A new engine for the same values, with an exact inverse near this one as T. Returns its shift.
  std::optional<double> invertNear(double value, int nev) {
    engine_.reset();
    control_->aimAt(value, nev);
    resize(nev);
    return hasExactInverse() ? std::optional(control_->summary().shift) : std::nullopt;
  }

  /// Null if the entries cannot be read, or if a count is dear and was not asked for.
  EigenvalueCounter* counter(bool isAskedFor) {
    if (control_ != nullptr) return isAskedFor || control_->countsCheaply() ? control_ : nullptr;
    if (isAskedFor && counter_.control == nullptr) {
      PreconditionerTarget target = target_;
      target.isDeferred = true;
      std::vector<std::string> unused;
      counter_ = binding().buildPreconditioner(erased(), settings_.preconditioner, target, {}, unused);
    }
    return counter_.control;
  }

  VectorSource source(const Vectors& vectors) const {
    if (vectors.is_null()) return {};
    if (MVT::GetGlobalLength(*vectors) != algebra_->globalRows()) {
      throw std::invalid_argument(sentence("EPIC: initial or auxiliary vectors have ",
                                           MVT::GetGlobalLength(*vectors), " rows, but the problem has ",
                                           algebra_->globalRows(), "."));
    }
    return {MVT::GetNumberVecs(*vectors), [algebra = &vectorAlgebra(), vectors](int first, Columns to) {
              algebra->load(*vectors, first, to);
            }};
  }

  /// New vectors, or null if there are none.
  Teuchos::RCP<MV> ritzVectors(const std::vector<int>& pairs) const {
    if (pairs.empty()) return Teuchos::null;
    Teuchos::RCP<MV> vectors = newVectors(static_cast<int>(pairs.size()));
    engine_->withRitzVectors(pairs, [&](Columns columns) { vectorAlgebra().store(columns, *vectors); });
    return vectors;
  }

  /// The same with their Lagrange multipliers, if A has any.
  Teuchos::RCP<MV> eigenvectors(const std::vector<int>& pairs, const std::vector<double>& values) const {
    Teuchos::RCP<MV> vectors = ritzVectors(pairs);
    if (projector_.addMultipliers && !vectors.is_null()) projector_.addMultipliers(vectors, values);
    return vectors;
  }

  Teuchos::RCP<MV> newVectors(int count) const { return MVT::Clone(*model_, count); }

  Teuchos::RCP<MV> copyOf(Columns columns) const {
    Teuchos::RCP<MV> vectors = newVectors(columns.count);
    vectorAlgebra().store(columns, *vectors);
    return vectors;
  }

  /// XᴴMY, with the columns of X scaled to unit mass.
  Matrix<Scalar> overlaps(const Vectors& x, const Vectors& y) const {
    return massOverlaps(*algebra_, source(x), source(y));
  }

  Teuchos::RCP<MV> leadingRitzVectors(int count) const {
    std::vector<int> pairs(count);
    std::iota(pairs.begin(), pairs.end(), 0);
    return ritzVectors(pairs);
  }

 private:
  using MVT = Anasazi::MultiVecTraits<Scalar, MV>;

  using Operator = Teuchos::RCP<const OP>;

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

  VectorAlgebra<Scalar, MV>& vectorAlgebra() const {
    return static_cast<VectorAlgebra<Scalar, MV>&>(*algebra_);
  }

  Settings settings_;
  Vectors model_;
  std::array<Operator, operandCount> operands_;
  std::vector<VectorSource> constraints_;
  BuiltProjector projector_;
  PreconditionerTarget target_;
  PreconditionerControl* control_ = nullptr;
  bool hasCallersT_ = false;
  int pairs_ = 0;
  /// For counts, where T is none of this library's.
  BuiltPreconditioner counter_;
  std::unique_ptr<BlockAlgebra<Scalar>> algebra_;
  std::unique_ptr<Engine<Scalar>> engine_;
};

}  // namespace epic::detail
