// A and M in the form that every builder of T can rely on, and the way between its rows and the user's.
#pragma once

#include <Tpetra_Export.hpp>
#include <Tpetra_Import.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "EPIC_Fingerprint.hpp"
#include "EPIC_RowPlacement.hpp"
#include "EPIC_TpetraRows.hpp"
#include "precond/choice/EPIC_Survey.hpp"

namespace epic::detail::EPIC_NODE {

/// scale·(A − σM), with 1 on the diagonal of rows that are zero in both.
template <class Scalar>
struct ShiftedMatrix {
  MatrixPointer<Scalar> matrix;
  Real<Scalar> scale = 1;
  bool hasPositiveDiagonal = false;
};

/// The rows are numbered consecutively from zero, no node is split between ranks, and each rank's own columns
/// come first. On a host, the user's matrices are shared wherever they are like that already.
template <class Scalar>
class WorkingPencil {
 public:
  using Matrix = tpetra::CrsMatrix<Scalar>;
  using Block = tpetra::MultiVector<Scalar>;

  /// A null `m` is the identity, or with `massScale` an operator that this multiple of the identity stands in
  /// for.
  WorkingPencil(const MatrixPointer<Scalar>& a, const MatrixPointer<Scalar>& m,
                std::optional<double> massScale)
      : userMap_(a->getDomainMap()),
        renumberedMap_(userMap_),
        massScale_(massScale.value_or(1)),
        massIsKnown_(!massScale) {
    if (!userMap_->isContiguous() || userMap_->getMinAllGlobalIndex() != 0 || userMap_->getIndexBase() != 0) {
      renumberedMap_ =
          consecutiveMap(userMap_->getGlobalNumElements(), localSize(*userMap_), userMap_->getComm());
    }
    map_ = renumberedMap_;
    a_ = renumbered(forTrilinos(a));
    if (m) m_ = renumbered(forTrilinos(m));
  }

  /// Null for a multiple of the identity.
  const MatrixPointer<Scalar>& mass() const { return m_; }
  const MatrixPointer<Scalar>& stiffness() const { return a_; }
  /// After shifted().
  bool isVoid(int row) const { return !filler_.empty() && filler_[row] > 0; }

  const MapPointer& map() const { return map_; }

  /// Before anything else changes the matrices.
  Fingerprint fingerprint() const {
    Fingerprint result;
    result.add(*a_);
    if (m_) result.add(*m_);
    return result;
  }

  void negate() {
    const std::size_t entries = localEntries(*a_);
    a_ = edited(*a_, [&](Scalar* values) {
      forEachIndex(entries, [&](std::ptrdiff_t k) { values[k] = -values[k]; });
    });
  }

  PencilTraits survey() {
    std::vector<double> masses = m_ ? diagonalOfColumns(*m_, *a_) : std::vector<double>();
    const HostRows<Scalar> a(*a_);
    const std::optional<HostRows<Scalar>> m = m_ ? std::make_optional<HostRows<Scalar>>(*m_) : std::nullopt;
    const MapPointer columns = a_->getColMap();
    const LocalPencil<Scalar> local{a,
                                    m ? &*m : nullptr,
                                    massScale_,
                                    firstRow(),
                                    [&](int column) { return columns->getGlobalElement(column); },
                                    std::move(masses)};
    PencilTraits traits = surveyPencil(local, *map_->getComm());
    traits.threads = reduceOverRanks(*map_, Teuchos::REDUCE_MIN, threadCount());
    traits.usesDevice = usesDevice();
    traits.massIsKnown = massIsKnown_;
    traits.takesPolynomial = traits.takesPolynomial && massIsKnown_;
    needsFiller_ = traits.voidRows + traits.multiplierRows > traits.negativeRows;
    typicalValue_ = traits.scale;
    return traits;
  }

  /// Where M is the stiffness, its graph and couplings are those that T has to deal with.
  PencilTraits surveyForBuckling() {
    const PencilTraits values = survey();
    PencilTraits traits = m_ ? WorkingPencil(m_, Teuchos::null, std::nullopt).survey() : values;
    traits.massEntries = values.entries;
    traits.usable = traits.usable && values.usable;
    traits.scale = values.scale;
    traits.lowerBound = -std::numeric_limits<double>::max();
    traits.diagonal = values.diagonal;
    traits.massIsDiagonal = traits.takesPolynomial = false;
    traits.massIsKnown = values.massIsKnown;
    traits.masslessRows = values.masslessRows;
    traits.voidRows = values.voidRows;
    traits.massHasCouplings = values.massHasCouplings;
    traits.massIsStiffness = true;
    return traits;
  }

  /// Moves each boundary between ranks up to the next whole node.
  void alignNodes(int unknownsPerNode) {
    const auto roundUp = [&](long long row) {
      return (row + unknownsPerNode - 1) / unknownsPerNode * unknownsPerNode;
    };
    const long long first = firstRow();
    const auto rows = static_cast<long long>(localSize(*map_));
    if (holdsOnAllRanks(*map_, rows % unknownsPerNode == 0)) return;
    moveRows(consecutiveMap(map_->getGlobalNumElements(), roundUp(first + rows) - roundUp(first),
                            map_->getComm()));
  }

  /// The place among the user's rows that each working row has. Null until they have moved.
  MapPointer placement() const { return fromUser_ ? fromUser_->getTargetMap() : Teuchos::null; }

  /// Takes the rows to where the map has them, and numbers them in its order. Returns the way.
  Teuchos::RCP<const tpetra::Import> moveRows(const MapPointer& rows) {
    const auto move = Teuchos::rcp(new tpetra::Import(map_, rows));
    fromUser_ = fromUser_
                    ? Teuchos::rcp(new tpetra::Import(renumberedMap_, numbersAfter(*move, *placement())))
                    : move;
    map_ = consecutiveMap(rows->getGlobalNumElements(), localSize(*rows), rows->getComm());
    a_ = withRowsMoved(a_, *move, map_);
    if (m_) m_ = withRowsMoved(m_, *move, map_);
    filler_.clear();
    movedB_ = movedX_ = Teuchos::null;
    return move;
  }

  /// A, stored with the pattern of A − σM.
  const MatrixPointer<Scalar>& widened() {
    if (!isWidened_ && m_ && !holdsOnAllRanks(*map_, subtractMass(0, nullptr))) a_ = withPatternOf(*a_, *m_);
    isWidened_ = true;
    return a_;
  }

  /// M, stored with the same.
  MatrixPointer<Scalar> widenedMass() {
    return edited(*widened(), [&](Scalar* values) {
      std::fill_n(values, localEntries(*a_), Scalar(0));
      subtractMass(-1, values);
    });
  }

  /// Only MueLu needs the scale.
  ShiftedMatrix<Scalar> shifted(double shift, bool mayScale) {
    if (needsFiller_ && filler_.empty()) findFiller();
    const auto edit = [&](Scalar* values) {
      subtractMass(shift, values);
      const HostRows<Scalar> a(*a_);
      for (int i = 0; i < static_cast<int>(filler_.size()); ++i) {
        values[a.findDiagonal(i)] += static_cast<Real<Scalar>>(filler_[i]);
      }
    };
    ShiftedMatrix<Scalar> result{shift == 0 && !needsFiller_ ? (mayScale ? a_ : widened())
                                                             : edited(*widened(), edit)};
    const Real<Scalar> least = leastDiagonal(*result.matrix);
    result.hasPositiveDiagonal = least > 0;
    // MueLu takes a diagonal entry below 100ε for zero, whatever the units. A power of two rounds nothing.
    if (mayScale && least > 0 && least < std::sqrt(epsilon<Scalar>)) {
      result.scale = std::ldexp(Real<Scalar>(1), -std::ilogb(least));
      const std::size_t entries = localEntries(*result.matrix);
      result.matrix = edited(*result.matrix, [&](Scalar* values) {
        forEachIndex(entries, [&](std::ptrdiff_t k) { values[k] *= result.scale; });
      });
    }
    return result;
  }

  /// Copies between a block that has the user's rows and one that has the working rows.
  void toWorkingRows(const Block& user, Block& working) const {
    if (!fromUser_) return working.assign(Block(user, renumberedMap_));
    Block(working, fromUser_->getTargetMap())
        .doImport(Block(user, renumberedMap_), *fromUser_, Tpetra::INSERT);
  }

  void toUserRows(const Block& working, Block& user) const {
    Block(user, renumberedMap_)
        .doExport(Block(working, fromUser_->getTargetMap()), *fromUser_, Tpetra::INSERT);
  }

  /// Runs a solve on the working rows for blocks that have the user's.
  void solveOnUserRows(const BlockSolve<Scalar>& solve, const Block& b, Block& x) const {
    if (map_ == userMap_) return solve(b, x);
    if (!fromUser_) {
      Block renumberedX(x, renumberedMap_);
      return solve(Block(b, renumberedMap_), renumberedX);
    }
    if (!movedB_ || movedB_->getNumVectors() != b.getNumVectors()) {
      movedB_ = Teuchos::rcp(new Block(map_, b.getNumVectors()));
      movedX_ = Teuchos::rcp(new Block(map_, b.getNumVectors()));
    }
    toWorkingRows(b, *movedB_);
    solve(*movedB_, *movedX_);
    toUserRows(*movedX_, x);
  }

 private:
  /// A multiplier's diagonal gets this share of its Schur complement, as a power of ε. Repeated ties then
  /// leave the matrix regular, and each multiplier gives one negative pivot.
  static constexpr double multiplierCompliance = 0.7;

  void findFiller() {
    const std::vector<double> stiffness = diagonalOfColumns(*a_, *a_);
    const std::vector<double> mass = diagonalOfColumns(*m_, *a_);
    const HostRows<Scalar> a(*a_);
    filler_.assign(a.rows(), 0);
    for (int i = 0; i < a.rows(); ++i) {
      if (stiffness[i] != 0 || mass[i] > 0) continue;
      double schur = 0;
      for (std::size_t k = a.start[i]; k < a.start[i + 1]; ++k) {
        const double size = std::abs(stiffness[a.column[k]]) + typicalValue_ * mass[a.column[k]];
        if (size > 0) schur += std::norm(a.value[k]) / size;
      }
      filler_[i] = schur > 0 ? -std::pow(epsilon<Scalar>, multiplierCompliance) * schur : 1;
    }
  }

  long long firstRow() const {
    const auto rows = static_cast<long long>(localSize(*map_));
    long long end = 0;
    Teuchos::scan(*map_->getComm(), Teuchos::REDUCE_SUM, rows, Teuchos::outArg(end));
    return end - rows;
  }

  static MatrixPointer<Scalar> withPatternOf(const Matrix& matrix, const Matrix& other) {
    const MapPointer map = matrix.getDomainMap();
    // A factor of zero would leave the pattern out as well.
    const auto zeros =
        edited(other, [&](Scalar* values) { std::fill_n(values, localEntries(other), Scalar(0)); });
    return Teuchos::rcp_dynamic_cast<const Matrix>(
        matrix.add(Scalar(1), *zeros, Scalar(1), map, map, Teuchos::null), true);
  }

  static bool storesOwnColumnsFirst(const Matrix& matrix) {
    if (!matrix.getColMap()->isLocallyFitted(*matrix.getRowMap())) return false;
    const HostRows<Scalar> rows(matrix);
    return countWhere(rows.rows(), [&](int i) { return rows.findDiagonal(i) == rows.start[i + 1]; }) == 0;
  }

  MatrixPointer<Scalar> renumbered(MatrixPointer<Scalar> matrix) const {
    if (!matrix->getRowMap()->isSameAs(*userMap_)) {
      const tpetra::Export toOwners(matrix->getRowMap(), userMap_);
      matrix =
          Tpetra::exportAndFillCompleteCrsMatrix<Matrix>(withImporter(matrix), toOwners, userMap_, userMap_);
    }
    if (!holdsOnAllRanks(*userMap_, storesOwnColumnsFirst(*matrix))) {
      Matrix diagonal(userMap_, 1);
      const Scalar zero(0);
      for (const auto row : localElements(*userMap_)) diagonal.insertGlobalValues(row, 1, &zero, &row);
      diagonal.fillComplete();
      matrix = withPatternOf(*matrix, diagonal);
    }
    return renumberedMap_ == userMap_ ? matrix : numberedAs(renumberedMap_, matrix);
  }

  /// A matrix that shares the graph, with a copy of the values that `edit` changes on the host.
  template <class Edit>
  static MatrixPointer<Scalar> edited(const Matrix& matrix, const Edit& edit) {
    const typename Matrix::local_matrix_device_type::values_type values(
        Kokkos::view_alloc("EPIC::tpetra::shiftedValues", Kokkos::WithoutInitializing), localEntries(matrix));
    const auto host = Kokkos::create_mirror_view(values);
    Kokkos::deep_copy(host, matrix.getLocalMatrixDevice().values);
    edit(reinterpret_cast<Scalar*>(host.data()));
    Kokkos::deep_copy(values, host);
    const auto result = Teuchos::rcp(new Matrix(matrix.getCrsGraph(), values));
    result->fillComplete(matrix.getDomainMap(), matrix.getRangeMap());
    return result;
  }

  /// values −= shift·M, in the pattern of A; with null values it only checks. False if M has an entry
  /// outside.
  bool subtractMass(double shift, Scalar* values) const {
    const HostRows<Scalar> a(*a_);
    const std::optional<HostRows<Scalar>> m = m_ ? std::make_optional<HostRows<Scalar>>(*m_) : std::nullopt;
    const MapPointer columns = a_->getColMap();
    std::vector<int> columnInA;
    if (m) {
      for (const auto column : localElements(*m_->getColMap()))
        columnInA.push_back(columns->getLocalElement(column));
    }
    // The columns of both mostly ascend, so each search goes on from the entry that the last one found.
    const auto failsInRow = [&](int i) {
      const int* first = a.column + a.start[i];
      const int* last = a.column + a.start[i + 1];
      const int* at = first;
      const auto subtract = [&](int column, Scalar entry) {
        at = std::find(at, last, column);
        if (at == last) at = std::find(first, last, column);
        if (at != last && values != nullptr)
          values[at - a.column] -= static_cast<Real<Scalar>>(shift) * entry;
        return at != last;
      };
      if (!m) return !subtract(i, Scalar(static_cast<Real<Scalar>>(massScale_)));
      for (std::size_t k = m->start[i]; k < m->start[i + 1]; ++k) {
        if (!subtract(columnInA[m->column[k]], m->value[k])) return true;
      }
      return false;
    };
    return countWhere(a.rows(), failsInRow) == 0;
  }

  Real<Scalar> leastDiagonal(const Matrix& matrix) const {
    const HostRows<Scalar> rows(matrix);
    const Real<Scalar> least = -greatestOver(rows.rows(), std::numeric_limits<Real<Scalar>>::lowest(),
                                             [&](int i) { return -std::real(rows.diagonal(i)); });
    return reduceOverRanks(*map_, Teuchos::REDUCE_MIN, least);
  }

  /// The user's rows; the same rows numbered from zero; and those rows where they have moved, numbered anew.
  MapPointer userMap_;
  MapPointer renumberedMap_;
  MapPointer map_;
  Teuchos::RCP<const tpetra::Import> fromUser_;
  mutable Teuchos::RCP<Block> movedB_;
  mutable Teuchos::RCP<Block> movedX_;

  MatrixPointer<Scalar> a_;
  MatrixPointer<Scalar> m_;
  double massScale_;
  bool massIsKnown_;
  bool isWidened_ = false;
  double typicalValue_ = 0;
  /// What is added to the diagonal of void rows and of multipliers.
  bool needsFiller_ = false;
  std::vector<double> filler_;
};

}  // namespace epic::detail::EPIC_NODE
