// Builds each kind of T from Tpetra matrices, and applies the present one.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include "EPIC_PolynomialBuilder.hpp"
#include "EPIC_PreconditionerBuilder.hpp"
#include "EPIC_PreconditionerSettings.hpp"
#include "precond/choice/EPIC_CostModel.hpp"
#include "precond/choice/EPIC_Reasons.hpp"
#include "precond/factor/EPIC_FactorBuilder.hpp"
#include "precond/matrix/EPIC_Partition.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"
#include "precond/multigrid/EPIC_Multigrid.hpp"
#include "precond/multigrid/EPIC_NearNullSpace.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Phase.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
class TpetraBuilder : public PreconditionerBuilder {
 public:
  using Block = tpetra::MultiVector<Scalar>;

  /// Throws, on all ranks, if the user's vectors do not fit A.
  TpetraBuilder(WorkingPencil<Scalar> pencil, const tpetra::Map& userRows,
                const PreconditionerSettings& settings, const PreconditionerTarget& target)
      : pencil_(std::move(pencil)),
        settings_(settings),
        nev_(target.nev),
        parts_(target.isRealForm ? 2 : 1),
        traits_(survey(target)),
        factor_(pencil_, traits_, target.isRealForm) {
    const auto vectors = givenVectors<Scalar>(settings.nearNullSpace, "Near Null Space");
    const auto coordinates = givenVectors<Real<Scalar>>(settings.coordinates, "Coordinates");
    if (vectors && !vectors->getMap()->isCompatible(userRows)) {
      rejectVectors("Near Null Space", "has " + std::to_string(vectors->getGlobalLength()) +
                                           " rows, but must have the " +
                                           std::to_string(userRows.getGlobalNumElements()) +
                                           " of A, spread over the ranks as they are");
    }
    chooseUnknownsPerNode(vectors.get(), coordinates.get());
    pencil_.alignNodes(rowsPerNode());
    if (coordinates) coordinates_ = coordinatesOfRows(*coordinates, *pencil_.map(), rowsPerNode());
    if (vectors) {
      nearNullSpace_ = Teuchos::rcp(new Block(pencil_.map(), vectors->getNumVectors()));
      pencil_.toWorkingRows(*vectors, *nearNullSpace_);
    } else if (coordinates) {
      nearNullSpace_ = rigidBodyModes<Scalar>(*coordinates_, pencil_.map(), traits_.unknownsPerNode, parts_);
    }
    if (nearNullSpace_) nearNullSpace_ = forMueLu(nearNullSpace_);
    // Only the user's own choices make MueLu read them.
    if (settings.muelu.numParams() == 0) coordinates_ = Teuchos::null;
    traits_.canPartition = canPartitionRows() && mayMoveRows();
    mayOrderRows_ = mayMoveRows() && target.followsRows && !target.isNegated && traits_.massIsKnown &&
                    !traits_.hasHubs && traits_.entries < longRow * traits_.rows;
    orderRowsLocally();
  }

  /// Takes a pencil of the same pattern, and keeps T and the ordering. False if other rows have a mass.
  bool update(const WorkingPencil<Scalar>& pencil, const PreconditionerTarget& target) {
    const MapPointer placement = pencil_.placement();
    pencil_ = pencil;
    nev_ = target.nev;
    const PencilTraits before = std::exchange(traits_, survey(target));
    traits_.unknownsPerNode = before.unknownsPerNode;
    traits_.canPartition = !isPartitioned_ && canPartitionRows() && mayMoveRows();
    traits_.scattered = before.scattered;
    if (placement) pencil_.moveRows(placement);
    factor_.forgetValues();
    const auto kindOf = [](const PencilTraits& of) {
      return std::tuple(of.usable, of.masslessRows, of.voidRows, of.multiplierRows, of.negativeRows);
    };
    return kindOf(traits_) == kindOf(before);
  }

  const PencilTraits& traits() const { return traits_; }
  double regularization() const { return factor_.regularization(); }

  const WorkingPencil<Scalar>& pencil() const { return pencil_; }
  void fixRows() { traits_.canPartition = false; }
  bool hasMovedRows() const { return hasMovedRows_; }

  void solve(const Block& b, Block& x) const {
    pencil_.solveOnUserRows([this](const Block& in, Block& out) { solveOnWorkingRows(in, out); }, b, x);
  }

  void solveOnWorkingRows(const Block& b, Block& x) const {
    if (!solve_) return x.assign(b);
    (withInnerSteps_ ? withInnerSteps_ : solve_)(b, x);
    if (shifted_.scale != 1) x.scale(Scalar(shifted_.scale));
  }

  void partition() override {
    release();
    enter("Partitioning the rows");
    factor_.forgetOrdering();
    moveRows(partitionedRows(*pencil_.stiffness(), rowsPerNode()));
    traits_.scattered = false;
    isPartitioned_ = true;
    orderRowsLocally();
  }

  BuildOutcome build(const Plan& plan) override {
    release();
    if (plan.kind == Kind::None) return {};
    enter(phaseOf(plan));
    BuildOutcome outcome;
    const std::exception_ptr failure =
        attempt("building the preconditioner", [&] { outcome = buildKind(plan); });
    if (!failure) return outcome;
    try {
      std::rethrow_exception(failure);
    } catch (const SublistError&) {
      throw;
    } catch (const IndefiniteLevel& error) {
      return {BuildOutcome::Status::NotDefinite, error.what()};
    } catch (const std::exception& error) {
      release();
      return {BuildOutcome::Status::Failed, lastParagraph(error.what())};
    }
  }

  void adjust(const Plan& plan) override {
    withInnerSteps_ = plan.innerSteps == 0
                          ? nullptr
                          : SolverBridge<Scalar>::belos(matrix(), asOperator(pencil_.map(), solve_),
                                                        plan.innerSteps, settings_.belos);
  }

  void follow(const IterationProgress& progress) override {
    if (polynomial_) polynomial_->follow(progress);
  }

  double measureInnerSteps() override {
    constexpr int limit = 200;
    enter("Measuring the preconditioner");
    const BlockSolve<Scalar> watched = [this](const Block& b, Block& x) {
      stopIfAsked(*pencil_.map()->getComm());
      solve_(b, x);
    };
    return SolverBridge<Scalar>::measureSteps(matrix(), asOperator(pencil_.map(), watched),
                                              randomSigns<Scalar>(pencil_.map()), limit);
  }

  std::optional<FactorSize> analyse() override {
    enter("Ordering the rows");
    return factor_.analyse();
  }

  Count countBelow(double value) override {
    enter("Counting eigenvalues");
    return factor_.countBelow(value);
  }

 private:
  /// Above this mean row sum, A does not annihilate constants, even allowing for its boundary.
  static constexpr double unevenRowSums = 0.03;
  /// With so many entries in a row, a copy of the matrix costs more than a better order saves.
  static constexpr double longRow = 40;

  PencilTraits survey(const PreconditionerTarget& target) {
    PencilTraits traits =
        target.isBuckling || target.invertsMass ? pencil_.surveyForBuckling() : pencil_.survey();
    traits.singular = traits.singular || target.hasLargeNullSpace;
    return target.isRealForm ? ofComplexPencil(traits) : traits;
  }

  /// MueLu's data from the user lies on the user's rows.
  bool mayMoveRows() const {
    return settings_.movesRows && !coordinates_ && !settings_.muelu.isSublist("user data");
  }

  void moveRows(const MapPointer& rows) {
    const auto move = pencil_.moveRows(rows);
    hasMovedRows_ = true;
    if (!nearNullSpace_) return;
    const auto moved = Teuchos::rcp(new Block(pencil_.map(), nearNullSpace_->getNumVectors()));
    Block(*moved, rows).doImport(*nearNullSpace_, *move, Tpetra::INSERT);
    nearNullSpace_ = moved;
  }

  // A mesher's numbers make every pass over the matrix miss the cache, in MueLu's set-up most of all.
  void orderRowsLocally() {
    const MapPointer rows =
        mayOrderRows_ ? locallyOrderedRows(*pencil_.stiffness(), rowsPerNode()) : Teuchos::null;
    if (rows) moveRows(rows);
  }

  int rowsPerNode() const { return parts_ * traits_.unknownsPerNode; }

  Teuchos::RCP<Block> forMueLu(Teuchos::RCP<Block> vectors) const {
    if (parts_ == 2) vectors = withMultiplesOfI(*vectors);
    liftZeros(*vectors);
    return vectors;
  }

  void enter(const char* phase) const { enterPhase(phase, *pencil_.map()->getComm()); }

  /// Trilinos' messages begin with the file and the test that failed, and end with the cause.
  static std::string lastParagraph(const std::string& message) {
    const std::size_t end = message.find_last_not_of(" \n");
    const std::size_t gap = message.rfind("\n\n", end);
    return gap == std::string::npos ? message : message.substr(gap + 2, end - gap - 1);
  }

  void chooseUnknownsPerNode(const Block* vectors, const tpetra::MultiVector<Real<Scalar>>* coordinates) {
    const std::size_t rows = pencil_.map()->getGlobalNumElements() / parts_;
    int& unknowns = traits_.unknownsPerNode;
    const bool isGiven = settings_.muelu.template isType<int>("number of equations");
    if (settings_.type == PreconditionerType::MueLu && vectors == nullptr) unknowns = 1;
    if (coordinates != nullptr) {
      const std::size_t nodes = coordinates->getGlobalLength();
      if (coordinates->getNumVectors() > 3 || nodes == 0 || rows % nodes != 0) {
        rejectVectors("Coordinates",
                      "is " + std::to_string(nodes) + " by " + std::to_string(coordinates->getNumVectors()) +
                          ", but must have one to three columns, and a number of rows that divides the " +
                          std::to_string(rows) + " of A");
      }
      unknowns = static_cast<int>(rows / nodes);
    }
    if (isGiven) {
      const int given = settings_.muelu.template get<int>("number of equations");
      if (given < 1 || rows % given != 0 || (coordinates != nullptr && given != unknowns)) {
        rejectVectors("MueLu", "has a \"number of equations\" of " + std::to_string(given) +
                                   ", which does not fit the " + std::to_string(rows) +
                                   " rows of A or the coordinates");
      }
      unknowns = given;
      settings_.muelu.set("number of equations", rowsPerNode());
    }
    if (vectors != nullptr && static_cast<int>(vectors->getNumVectors()) < unknowns) {
      if (isGiven || coordinates != nullptr)
        rejectVectors("Near Null Space", "has fewer columns than a node has unknowns");
      unknowns = 1;
    }
  }

  void release() {
    withInnerSteps_ = nullptr;
    solve_ = nullptr;
    polynomial_.reset();
    factor_.release();
    shifted_ = {};
  }

  /// The shifted matrix is dropped once T is built, as only conjugate gradients need it again.
  const MatrixPointer<Scalar>& matrix() {
    if (!shifted_.matrix) shifted_ = pencil_.shifted(shift_, true);
    return shifted_.matrix;
  }

  BuildOutcome buildKind(const Plan& plan) {
    shift_ = plan.shift;
    if (plan.kind == Kind::Polynomial) return buildPolynomial(plan.degree);
    shifted_ = pencil_.shifted(plan.shift, !plan.isFactored());
    const bool mayBeIndefinite = plan.kind == Kind::MueLu || plan.interior || traits_.multiplierRows > 0;
    if (!shifted_.hasPositiveDiagonal && !mayBeIndefinite) {
      return {BuildOutcome::Status::NotDefinite, "the diagonal of A - shift*M is not positive."};
    }
    BuildOutcome outcome = buildShifted(plan);
    shifted_.matrix = Teuchos::null;
    return outcome;
  }

  BuildOutcome buildShifted(const Plan& plan) {
    switch (plan.kind) {
      case Kind::Diagonal:
        buildDiagonal();
        return {};
      case Kind::Multigrid:
        return buildMultigrid(plan.single);
      case Kind::MueLu:
        buildPlainMueLu();
        return {};
      case Kind::Ifpack2:
        solve_ = SolverBridge<Scalar>::ifpack2(matrix(), traits_.isMeshLike() ? 1 : 0, settings_.ifpack2);
        return {};
      default:
        return factor(plan);
    }
  }

  void buildDiagonal() {
    tpetra::Vector<Scalar> inverse(pencil_.map());
    matrix()->getLocalDiagCopy(inverse);
    inverse.reciprocal(inverse);
    solve_ = [inverse](const Block& b, Block& x) { x.elementWiseMultiply(Scalar(1), inverse, b, Scalar(0)); };
  }

  BuildOutcome buildMultigrid(bool mayUseBlockCycle) {
    MueLuInput<Scalar> input{matrix(), settings_.muelu, nearNullSpace_, coordinates_};
    const bool hasOwnVectors = nearNullSpace_ || settings_.muelu.isSublist("user data");
    if (!hasOwnVectors && traits_.unknownsPerNode == 1 && traits_.constantDefect > unevenRowSums) {
      input.nearNullSpace = forMueLu(relaxedConstant(*matrix(), traits_.jacobiBound));
    }
    MultigridRequest request{traits_, nev_};
    request.traits.rows *= parts_;
    request.traits.unknownsPerNode = rowsPerNode();
    request.nearNullVectors =
        nearNullSpace_ ? static_cast<int>(nearNullSpace_->getNumVectors()) : rowsPerNode();
    request.vectorsAreGuessed = input.nearNullSpace && !nearNullSpace_;
    request.memoryBudget = settings_.memoryBudget.value();
    request.canRebalance = MueLuBridge<Scalar>::canRebalance();
    const auto setUp = [&] { solve_ = multigridCycle(input, request, mayUseBlockCycle); };
    const std::exception_ptr failure = attempt("setting up multigrid", setUp);
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const IndefiniteLevel&) {
      throw;
    } catch (const std::exception&) {
      request.cautious = true;
      solve_ = nullptr;
      setUp();
    }
    return {BuildOutcome::Status::Built, {}, {}, warningAboutRanks(request)};
  }

  void buildPlainMueLu() {
    MueLuInput<Scalar> input{matrix(), settings_.muelu, nearNullSpace_, coordinates_};
    if (!input.parameters.isSublist("Hierarchy")) {
      input.parameters.get("verbosity", "none");
      if (rowsPerNode() > 1) input.parameters.get("number of equations", rowsPerNode());
    }
    solve_ = mueLuCycle(input);
  }

  /// An LU factorisation cannot tell that the shift is too high, so Cholesky checks it first where it fits.
  BuildOutcome factor(const Plan& plan) {
    if (plan.kind == Kind::Cholesky) {
      solve_ = [this](const Block& b, Block& x) { factor_.solve(b, x); };
      BuildOutcome outcome = factor_.build(plan, *matrix());
      if (outcome.status != BuildOutcome::Status::Built) release();
      return outcome;
    }
    const CostModel cost(traits_);
    const auto fits = [&](const FactorSize& size) {
      return cost.memory({Kind::Cholesky}, size) <= settings_.memoryBudget;
    };
    if (!plan.interior && fits(cost.guessFactor()) && factor_.analyse() && fits(*factor_.analyse())) {
      BuildOutcome outcome = factor_.build(plan, *matrix());
      factor_.release();
      if (outcome.status == BuildOutcome::Status::NotDefinite) return outcome;
    }
    solve_ = SolverBridge<Scalar>::amesos2(matrix(), settings_.amesos2);
    return {};
  }

  BuildOutcome buildPolynomial(int degree) {
    solve_ = polynomial_.emplace(pencil_, traits_, degree).solve();
    return {};
  }

  WorkingPencil<Scalar> pencil_;
  PreconditionerSettings settings_;
  int nev_;
  /// The rows of one unknown: 2 in a real form, whose traits are those of the complex pencil.
  int parts_;
  PencilTraits traits_;
  FactorBuilder<Scalar> factor_;
  bool mayOrderRows_ = false;
  bool isPartitioned_ = false;
  /// By more than it takes to make nodes whole.
  bool hasMovedRows_ = false;
  Teuchos::RCP<Block> nearNullSpace_;
  Teuchos::RCP<tpetra::MultiVector<Real<Scalar>>> coordinates_;

  double shift_ = 0;
  ShiftedMatrix<Scalar> shifted_;
  std::optional<PolynomialBuilder<Scalar>> polynomial_;
  BlockSolve<Scalar> solve_;
  BlockSolve<Scalar> withInnerSteps_;
};

}  // namespace epic::detail::EPIC_NODE
