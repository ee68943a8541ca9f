#include "EPIC_Projector.hpp"

#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "EPIC_DirectSolver.hpp"
#include "precond/matrix/EPIC_MatrixProduct.hpp"
#include "precond/matrix/EPIC_WorkingPencil.hpp"
#include "support/EPIC_FailureWatch.hpp"
#include "support/EPIC_Quantile.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

template <class Scalar>
using Block = tpetra::MultiVector<Scalar>;
template <class Scalar>
using Matrix = tpetra::CrsMatrix<Scalar>;
template <class Scalar>
using OperatorPointer = Teuchos::RCP<const tpetra::Operator<Scalar>>;

/// As a power of ε. A smaller pivot of ZᴴY shows constraints that repeat others, and its diagonal is then
/// raised by as much.
constexpr double repeatedPivot = 0.625;
/// In ε: A vanishes on a vector if the product is this small beside that with the signs changed.
constexpr double vanishing = 1000;
/// A projection moves a multiplier with a diagonal entry so much more readily than the unknowns that it ties.
/// That keeps the projected T exact, and still settles the ties where those entries cancel.
constexpr double mobility = 100;

[[noreturn]] void reject(const std::string& complaint) {
  throw std::invalid_argument("EPIC: \"Sparse Constraints\" " + complaint + ".");
}

/// The inverse of a semidefinite matrix, whose diagonal is raised if it is singular.
template <class Scalar>
class RaisedInverse {
 public:
  static double share() { return std::pow(epsilon<Scalar>, repeatedPivot); }

  explicit RaisedInverse(MatrixPointer<Scalar> matrix)
      : pencil_(std::move(matrix), Teuchos::null, std::nullopt) {
    FactorRequest request;
    request.leastPivot = share();
    const Matrix<Scalar>& entries = *pencil_.stiffness();
    if (!solver_.analyse(entries)) reject("are too many to factor");
    isRaised_ = solver_.factor(entries, request).status != FactorOutcome::Status::Done;
    if (isRaised_) outcome_ = solver_.factorRaised(entries, {}, share());
  }

  /// Nothing may be solved unless it is Done.
  const FactorOutcome& outcome() const { return outcome_; }
  bool isRaised() const { return isRaised_; }

  void solve(const Block<Scalar>& in, Block<Scalar>& out) {
    pencil_.solveOnUserRows([&](const auto& b, auto& x) { solver_.solve(b, x); }, in, out);
  }

 private:
  WorkingPencil<Scalar> pencil_;
  DirectSolver<Scalar> solver_;
  FactorOutcome outcome_;
  bool isRaised_ = false;
};

template <class Scalar>
class Constraints {
 public:
  /// `cleared` are local rows that a projection sets to zero. Y and Z have no entries there.
  Constraints(MatrixPointer<Scalar> y, MatrixPointer<Scalar> z, const std::vector<int>& cleared)
      : y_(std::move(y)),
        z_(std::move(z)),
        kept_(maskWithout(cleared, y_->getRangeMap())),
        gram_(product(*z_, true, *y_)) {}

  /// Of factoring ZᴴY. Nothing else may be called unless it is Done.
  const FactorOutcome& outcome() const { return gram_.outcome(); }
  bool areIndependent() const { return !gram_.isRaised(); }

  void project(const Block<Scalar>& in, Block<Scalar>& out, bool isResidual) {
    if (kept_) {
      out.elementWiseMultiply(Scalar(1), *kept_, in, Scalar(0));
    } else {
      out.assign(in);
    }
    remove(out, isResidual);
  }

  /// Takes Y w or Z w from the block, and returns w. A raised diagonal leaves a little for a second pass.
  Block<Scalar> remove(Block<Scalar>& block, bool isResidual) {
    Block<Scalar> violation(z_->getDomainMap(), block.getNumVectors());
    Block<Scalar> weights(z_->getDomainMap(), block.getNumVectors());
    Block<Scalar> total(z_->getDomainMap(), block.getNumVectors());
    for (int pass = 0; pass < (areIndependent() ? 1 : 2); ++pass) {
      (isResidual ? y_ : z_)->apply(block, violation, Teuchos::CONJ_TRANS);
      gram_.solve(violation, weights);
      (isResidual ? z_ : y_)->apply(weights, block, Teuchos::NO_TRANS, Scalar(-1), Scalar(1));
      total.update(Scalar(1), weights, Scalar(1));
    }
    return total;
  }

 private:
  /// Null if no rank clears a row.
  static Teuchos::RCP<const tpetra::Vector<Scalar>> maskWithout(const std::vector<int>& rows,
                                                                const MapPointer& map) {
    if (holdsOnAllRanks(*map, rows.empty())) return Teuchos::null;
    const auto mask = Teuchos::rcp(new tpetra::Vector<Scalar>(map));
    mask->putScalar(Scalar(1));
    const auto entries = mask->getDataNonConst();
    for (const int row : rows) entries[row] = 0;
    return mask;
  }

  MatrixPointer<Scalar> y_;
  MatrixPointer<Scalar> z_;
  Teuchos::RCP<const tpetra::Vector<Scalar>> kept_;
  RaisedInverse<Scalar> gram_;
};

template <class Scalar>
Projector<Scalar> projectorFor(const std::shared_ptr<Constraints<Scalar>>& constraints,
                               const MapPointer& rows) {
  const auto as = [&](bool isResidual) {
    return asOperator<Scalar>(rows, [constraints, isResidual](const auto& in, auto& out) {
      constraints->project(in, out, isResidual);
    });
  };
  Projector<Scalar> projector;
  projector.ofVectors = as(false);
  projector.ofResiduals = as(true);
  return projector;
}

/// Null unless it is a CrsMatrix with these rows.
template <class Scalar>
MatrixPointer<Scalar> wholeRowsOf(const OperatorPointer<Scalar>& op, const tpetra::Map& rows) {
  const auto matrix = Teuchos::rcp_dynamic_cast<const Matrix<Scalar>>(op);
  const bool fits = matrix && matrix->isFillComplete() && matrix->getRowMap()->isSameAs(rows) &&
                    matrix->getRangeMap()->isSameAs(rows);
  return fits ? matrix : Teuchos::null;
}

template <class Scalar>
bool vanishesOn(const tpetra::Operator<Scalar>& a, const Matrix<Scalar>& g) {
  tpetra::Vector<Scalar> x(g.getRangeMap());
  tpetra::Vector<Scalar> image(g.getRangeMap());
  g.apply(randomSigns<Scalar>(g.getDomainMap()), x);
  together("the operator A", [&] { a.apply(x, image); });
  const double left = image.norm2();
  image.elementWiseMultiply(Scalar(1), randomSigns<Scalar>(g.getRangeMap()), x, Scalar(0));
  together("the operator A", [&] { a.apply(image, x); });
  return left <= vanishing * epsilon<Scalar> * x.norm2();
}

template <class Scalar>
Projector<Scalar> forGivenConstraints(const OperatorPointer<Scalar>& a, const OperatorPointer<Scalar>& m,
                                      const Teuchos::any& given) {
  MatrixPointer<Scalar> g;
  if (given.type() == typeid(MatrixPointer<Scalar>)) g = Teuchos::any_cast<MatrixPointer<Scalar>>(given);
  if (given.type() == typeid(Teuchos::RCP<Matrix<Scalar>>))
    g = Teuchos::any_cast<Teuchos::RCP<Matrix<Scalar>>>(given);
  if (!g) reject("is a " + given.typeName() + ", but must be an RCP of a Tpetra::CrsMatrix of A's scalar");
  const MapPointer rows = a->getDomainMap();
  if (!wholeRowsOf<Scalar>(g, *rows)) {
    reject("has " + std::to_string(g->getGlobalNumRows()) + " rows, but must be fill-complete and have the " +
           std::to_string(rows->getGlobalNumElements()) + " of A, spread over the ranks as they are");
  }
  const MatrixPointer<Scalar> mass = wholeRowsOf(m, *rows);
  if (m && !mass) reject("need M as a Tpetra::CrsMatrix");

  g = forTrilinos(g);
  const auto constraints = std::make_shared<Constraints<Scalar>>(
      g, mass ? product(*forTrilinos(mass), false, *g) : g, std::vector<int>());
  if (constraints->outcome().status != FactorOutcome::Status::Done)
    reject("cannot be imposed: " + constraints->outcome().cause);
  Projector<Scalar> projector = projectorFor(constraints, rows);
  projector.removesNullSpace = vanishesOn(*a, *g);
  projector.removedNullModes.reset();
  if (!projector.removesNullSpace) return projector;
  projector.ofResiduals = Teuchos::null;
  if (constraints->areIndependent()) projector.removedNullModes = g->getDomainMap()->getGlobalNumElements();
  return projector;
}

template <class Scalar>
std::vector<Scalar> ownDiagonal(const Matrix<Scalar>& matrix) {
  tpetra::Vector<Scalar> diagonal(matrix.getRowMap());
  matrix.getLocalDiagCopy(diagonal);
  const auto entries = diagonal.getData();
  return {entries.begin(), entries.end()};
}

/// A multiplier has no mass, and a diagonal entry that is zero or negative. Its row of A is a tie that every
/// eigenvector keeps. One whose entry is zero must meet no other.
template <class Scalar>
class MultiplierFinder {
 public:
  using Global = tpetra::Global;

  MultiplierFinder(const Matrix<Scalar>& a, const Matrix<Scalar>& m)
      : a_(a),
        rows_(a, Owner::Caller),
        stiffness_(diagonalOfColumns(a, a)),
        mass_(diagonalOfColumns(m, a)),
        ownMass_(ownDiagonal(m)) {
    const tpetra::Map& map = *a.getRowMap();
    bool meetEachOther = false;
    for (int row = 0; row < rows_.rows(); ++row) {
      bool isEmpty = true;
      bool meetsOne = false;
      forEachEntry(row, [&](int column, Scalar /*entry*/) {
        isEmpty = false;
        meetsOne = meetsOne || isMultiplier(column);
      });
      if (isEmpty || ownMass_[row] != Scalar(0) || ownStiffness(row) > 0) continue;
      if (ownStiffness(row) == 0) {
        meetEachOther = meetEachOther || meetsOne;
        hollow_.push_back(row);
      }
      multipliers_.push_back(row);
      numbers_.push_back(map.getGlobalElement(row));
    }
    exist_ = !holdsOnAllRanks(map, multipliers_.empty()) && holdsOnAllRanks(map, !meetEachOther);
    ties_ = Teuchos::rcp(new tpetra::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), numbers_,
                                         map.getIndexBase(), map.getComm()));
  }

  bool exist() const { return exist_; }
  const std::vector<int>& rows() const { return multipliers_; }

  /// −A on the multipliers, with 1 where that has no diagonal entry.
  MatrixPointer<Scalar> ownBlock() const {
    std::vector<std::size_t> lengths;
    for (const int row : multipliers_) lengths.push_back(rows_.start[row + 1] - rows_.start[row] + 1);
    const auto block =
        Teuchos::rcp(new Matrix<Scalar>(ties_, Teuchos::ArrayView<const std::size_t>(lengths)));
    for (std::size_t k = 0; k < multipliers_.size(); ++k) {
      const auto insert = [&](Global column, Scalar entry) {
        block->insertGlobalValues(numbers_[k], 1, &entry, &column);
      };
      if (ownStiffness(multipliers_[k]) == 0) insert(numbers_[k], Scalar(1));
      forEachEntry(multipliers_[k], [&](int column, Scalar entry) {
        if (isMultiplier(column)) insert(a_.getColMap()->getGlobalElement(column), -entry);
      });
    }
    block->fillComplete();
    return block;
  }

  std::shared_ptr<Constraints<Scalar>> constraints() const {
    const MapPointer map = a_.getRowMap();
    ExponentCounts ratios;
    for (std::size_t k = 0; k < mass_.size(); ++k) ratios.add(std::abs(stiffness_[k] / mass_[k]));
    // Half of the rows, since a diagonal that is only rounding must not pass for a stiffness.
    const double half = ratios.overRanks(*map->getComm()).lowestTenth(map->getGlobalNumElements() / 2);
    const double typical = half > 0 ? half : 1;
    std::vector<std::size_t> lengths(rows_.rows());
    for (int row = 0; row < rows_.rows(); ++row) {
      forEachEntry(row, [&](int column, Scalar /*entry*/) { lengths[row] += isMultiplier(column) ? 1 : 0; });
    }
    const auto columnsOfTies = [&](bool overStiffness) {
      const auto result =
          Teuchos::rcp(new Matrix<Scalar>(map, Teuchos::ArrayView<const std::size_t>(lengths)));
      for (int row = 0; row < rows_.rows(); ++row) {
        if (lengths[row] == 0) continue;
        const Global number = map->getGlobalElement(row);
        const double size = std::abs(ownStiffness(row)) + typical * std::abs(ownMass_[row]);
        const bool isTie = std::binary_search(multipliers_.begin(), multipliers_.end(), row);
        forEachEntry(row, [&](int column, Scalar entry) {
          if (!isMultiplier(column)) return;
          const Global tie = a_.getColMap()->getGlobalElement(column);
          if (overStiffness && isTie) entry = static_cast<Real<Scalar>>(tie == number ? -mobility : 0);
          if (overStiffness && !isTie) entry /= static_cast<Real<Scalar>>(size);
          result->insertGlobalValues(number, 1, &entry, &tie);
        });
      }
      result->fillComplete(ties_, map);
      return MatrixPointer<Scalar>(result);
    };
    const MatrixPointer<Scalar> y = columnsOfTies(true);
    return std::make_shared<Constraints<Scalar>>(y, columnsOfTies(false), hollow_);
  }

 private:
  bool isMultiplier(int column) const { return stiffness_[column] <= 0 && mass_[column] == 0; }

  /// A row whose diagonal is not stored may have no local column.
  double ownStiffness(int row) const {
    const int own = a_.getColMap()->getLocalElement(a_.getRowMap()->getGlobalElement(row));
    return own < 0 ? 0 : stiffness_[own];
  }

  template <class Visit>
  void forEachEntry(int row, const Visit& visit) const {
    for (std::size_t k = rows_.start[row]; k < rows_.start[row + 1]; ++k) {
      if (rows_.value[k] != Scalar(0)) visit(rows_.column[k], rows_.value[k]);
    }
  }

  const Matrix<Scalar>& a_;
  HostRows<Scalar> rows_;
  /// Of each local column.
  std::vector<double> stiffness_;
  std::vector<double> mass_;
  std::vector<Scalar> ownMass_;
  std::vector<int> multipliers_;
  /// Those with no diagonal entry.
  std::vector<int> hollow_;
  std::vector<Global> numbers_;
  MapPointer ties_;
  bool exist_ = false;
};

/// A null vector of the multipliers' own block N, such as the sum of two doubled ones, has neither mass nor
/// energy. No step sees it, so it would grow with each cancellation until its rounding swamped the vector.
template <class Scalar>
OperatorPointer<Scalar> withoutIdleMultipliers(const OperatorPointer<Scalar>& projector,
                                               const MultiplierFinder<Scalar>& finder) {
  const MatrixPointer<Scalar> block = finder.ownBlock();
  const auto inverse = std::make_shared<RaisedInverse<Scalar>>(block);
  if (!inverse->isRaised() || inverse->outcome().status != FactorOutcome::Status::Done) return projector;
  const auto raise = Teuchos::rcp(new tpetra::Vector<Scalar>(block->getRowMap()));
  block->getLocalDiagCopy(*raise);
  raise->scale(Scalar(static_cast<Real<Scalar>>(inverse->share())));
  const MapPointer rows = projector->getDomainMap();
  const auto toTies = Teuchos::rcp(new tpetra::Import(rows, block->getRowMap()));
  return asOperator<Scalar>(rows, [=](const Block<Scalar>& in, Block<Scalar>& out) {
    projector->apply(in, out);
    Block<Scalar> multipliers(raise->getMap(), out.getNumVectors());
    multipliers.doImport(out, *toTies, Tpetra::INSERT);
    Block<Scalar> idle(multipliers, Teuchos::Copy);
    Block<Scalar> raised(raise->getMap(), out.getNumVectors());
    // (N + δD)⁻¹δD keeps a null vector, and leaves δ of any other.
    for (int pass = 0; pass < 2; ++pass) {
      raised.elementWiseMultiply(Scalar(1), *raise, idle, Scalar(0));
      inverse->solve(raised, idle);
    }
    multipliers.update(Scalar(-1), idle, Scalar(1));
    out.doExport(multipliers, *toTies, Tpetra::INSERT);
  });
}

template <class Scalar>
bool hasMasslessRows(const Matrix<Scalar>& m) {
  const std::vector<Scalar> entries = ownDiagonal(m);
  return !holdsOnAllRanks(*m.getRowMap(),
                          std::find(entries.begin(), entries.end(), Scalar(0)) == entries.end());
}

template <class Scalar>
Projector<Scalar> forMultipliers(const OperatorPointer<Scalar>& a, const OperatorPointer<Scalar>& m) {
  const MapPointer rows = a->getDomainMap();
  if (!m || !rows) return {};
  const MatrixPointer<Scalar> stiffness = wholeRowsOf(a, *rows);
  const MatrixPointer<Scalar> mass = wholeRowsOf(m, *rows);
  if (!stiffness || !mass || !hasMasslessRows(*mass)) return {};
  const MultiplierFinder<Scalar> finder(*stiffness, *mass);
  if (!finder.exist()) return {};

  const auto constraints = finder.constraints();
  if (constraints->outcome().status == FactorOutcome::Status::NotDefinite) return {};
  if (constraints->outcome().status != FactorOutcome::Status::Done)
    throw std::invalid_argument("EPIC: the multipliers in A cannot be imposed: " +
                                constraints->outcome().cause);
  Projector<Scalar> projector = projectorFor(constraints, rows);
  projector.ofVectors = withoutIdleMultipliers(projector.ofVectors, finder);
  // The multipliers are the forces that balance the rest of the residual.
  projector.addMultipliers = [a, m, constraints, ties = finder.rows()](Block<Scalar>& vectors,
                                                                       const std::vector<double>& values) {
    Block<Scalar> residual(vectors.getMap(), 1);
    for (std::size_t j = 0; j < values.size(); ++j) {
      const auto x = vectors.getVectorNonConst(j);
      a->apply(*x, residual);
      m->apply(*x, residual, Teuchos::NO_TRANS, Scalar(static_cast<Real<Scalar>>(-values[j])), Scalar(1));
      const Block<Scalar> forces = constraints->remove(residual, true);
      const auto force = forces.getData(0);
      const auto entries = x->getDataNonConst();
      for (int k = 0; k < force.size(); ++k) entries[ties[k]] -= force[k];
    }
  };
  return projector;
}

}  // namespace

template <class Scalar>
Projector<Scalar> makeProjector(const OperatorPointer<Scalar>& a, const OperatorPointer<Scalar>& m,
                                const Teuchos::any& constraints) {
  Projector<Scalar> projector = forMultipliers(a, m);
  if (!hasValue(constraints)) return projector;
  if (projector.ofVectors)
    reject("cannot go with Lagrange multipliers in A; give them as further multipliers");
  return forGivenConstraints(a, m, constraints);
}

#define EPIC_INSTANTIATE(Scalar)                                                                           \
  template Projector<Scalar> makeProjector(const OperatorPointer<Scalar>&, const OperatorPointer<Scalar>&, \
                                           const Teuchos::any&);
EPIC_FOR_PRECONDITIONER_SCALARS(EPIC_INSTANTIATE)
#undef EPIC_INSTANTIATE

}  // namespace epic::detail::EPIC_NODE
