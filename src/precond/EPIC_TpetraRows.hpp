// Small tools that the builders of T share: host views, a reproducible random vector, and a BlockSolve as an
// operator.
#pragma once

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>

#include <random>
#include <utility>
#include <vector>

#include "../support/EPIC_CsrRows.hpp"
#include "../support/EPIC_Scalar.hpp"
#include "../support/EPIC_TrilinosVersion.hpp"
#include "EPIC_Solvers.hpp"

namespace epic::detail {

using MapPointer = Teuchos::RCP<const Tpetra::Map<>>;
template <class Scalar>
using MatrixPointer = Teuchos::RCP<const Tpetra::CrsMatrix<Scalar>>;

/// Holds Tpetra's host view, so it must be gone before the matrix is next used on the device.
template <class Scalar>
class HostRows : public CsrRows<Scalar> {
 public:
  explicit HostRows(const Tpetra::CrsMatrix<Scalar>& matrix) : local_(matrix.getLocalMatrixHost()) {
    const auto& offsets = local_.graph.row_map;
    if (offsets.extent(0) > 0) this->start.assign(offsets.data(), offsets.data() + offsets.extent(0));
    this->column = local_.graph.entries.data();
    this->value = reinterpret_cast<const Scalar*>(local_.values.data());
  }

 private:
  typename Tpetra::CrsMatrix<Scalar>::local_matrix_host_type local_;
};

/// The real diagonal of `source`, for each local column of `matrix`. Both have their domain's rows.
template <class Scalar>
std::vector<double> diagonalOfColumns(const Tpetra::CrsMatrix<Scalar>& source,
                                      const Tpetra::CrsMatrix<Scalar>& matrix) {
  Tpetra::Vector<Scalar> own(source.getRowMap());
  source.getLocalDiagCopy(own);
  Tpetra::Vector<Scalar> all = own;
  if (const auto importer = matrix.getCrsGraph()->getImporter(); !importer.is_null()) {
    all = Tpetra::Vector<Scalar>(matrix.getColMap());
    all.doImport(own, *importer, Tpetra::INSERT);
  }
  std::vector<double> result;
  result.reserve(all.getLocalLength());
  for (const Scalar entry : all.getData()) result.push_back(std::real(entry));
  return result;
}

template <class Value>
Value reduceOverRanks(const Tpetra::Map<>& map, Teuchos::EReductionType how, Value local) {
  Value global = local;
  Teuchos::reduceAll(*map.getComm(), how, local, Teuchos::outArg(global));
  return global;
}

inline bool holdsOnAllRanks(const Tpetra::Map<>& map, bool local) {
  return reduceOverRanks(map, Teuchos::REDUCE_MIN, local ? 1 : 0) == 1;
}

/// Rows numbered from zero, with so many on this rank.
inline MapPointer consecutiveMap(std::size_t globalRows, std::size_t rows,
                                 const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Tpetra::Map<>(globalRows, rows, 0, comm));
}

/// Entries of ±1 that depend on the map alone.
template <class Scalar>
Tpetra::Vector<Scalar> randomSigns(const MapPointer& map) {
  Tpetra::Vector<Scalar> result(map);
  std::mt19937 generator(map->getComm()->getRank());
  for (Scalar& entry : result.getDataNonConst()) entry = Scalar(generator() % 2 == 0 ? 1 : -1);
  return result;
}

/// Gives a BlockSolve the whole contract of an operator: alpha and beta, scattered columns, and X the same as
/// Y.
template <class Scalar, class Base = Tpetra::Operator<Scalar>>
class SolveOperator : public Base {
 public:
  using Block = Tpetra::MultiVector<Scalar>;

  SolveOperator(MapPointer map, BlockSolve<Scalar> solve) : map_(std::move(map)), solve_(std::move(solve)) {}

  MapPointer getDomainMap() const override { return map_; }
  MapPointer getRangeMap() const override { return map_; }

  /// T is Hermitian, so the mode is ignored.
  void apply(const Block& x, Block& y, Teuchos::ETransp /*mode*/ = Teuchos::NO_TRANS,
             Scalar alpha = Scalar(1), Scalar beta = Scalar(0)) const override {
    if (!x.isConstantStride()) {
      Block packed(map_, x.getNumVectors(), false);
      packed.assign(x);
      apply(packed, y, Teuchos::NO_TRANS, alpha, beta);
    } else if (alpha == Scalar(1) && beta == Scalar(0) && y.isConstantStride() && &x != &y) {
      solve_(x, y);
    } else {
      Block result(map_, x.getNumVectors());
      solve_(x, result);
      y.update(alpha, result, beta);
    }
  }

 private:
  MapPointer map_;
  BlockSolve<Scalar> solve_;
};

template <class Scalar>
Teuchos::RCP<const Tpetra::Operator<Scalar>> asOperator(const MapPointer& map, BlockSolve<Scalar> solve) {
  return Teuchos::rcp(new SolveOperator<Scalar>(map, std::move(solve)));
}

}  // namespace epic::detail
