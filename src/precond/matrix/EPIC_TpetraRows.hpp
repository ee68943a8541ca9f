// Small tools that the builders of T share: rows on the host, a reproducible random vector, and a BlockSolve
// as an operator.
#pragma once

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>

#include <random>
#include <utility>
#include <vector>

#include "kernels/tpetra/EPIC_HostMatrix.hpp"
#include "precond/EPIC_Solvers.hpp"
#include "support/EPIC_CsrRows.hpp"
#include "support/EPIC_Scalar.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail::EPIC_NODE {

using MapPointer = Teuchos::RCP<const tpetra::Map>;
template <class Scalar>
using MatrixPointer = Teuchos::RCP<const tpetra::CrsMatrix<Scalar>>;

/// The matrix outlives this. One that has been through forTrilinos() is the library's.
template <class Scalar>
class HostRows : public CsrRows<Scalar> {
 public:
  explicit HostRows(const tpetra::CrsMatrix<Scalar>& matrix, Owner owner = Owner::Library)
      : host_(matrix, owner) {
    this->start = host_.starts();
    this->column = host_.columns();
    this->value = reinterpret_cast<const Scalar*>(host_.values());
  }

 private:
  HostMatrix<Scalar> host_;
};

template <class View>
View copyOnDevice(const View& view) {
  const typename View::non_const_type copy(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "EPIC::tpetra::copy"), view.size());
  Kokkos::deep_copy(copy, view);
  return copy;
}

/// Trilinos' set-ups take host views, which on a GPU the caller's own device views would forbid. There they
/// get a copy. Collective.
template <class Scalar>
MatrixPointer<Scalar> forTrilinos(const MatrixPointer<Scalar>& matrix) {
  if (!usesDevice()) return matrix;
  auto local = matrix->getLocalMatrixDevice();
  local.graph.row_map = copyOnDevice(local.graph.row_map);
  local.graph.entries = copyOnDevice(local.graph.entries);
  local.values = copyOnDevice(local.values);
  const auto options = Teuchos::parameterList();
  options->set("sorted", matrix->getCrsGraph()->isSorted());
  return Teuchos::rcp(new tpetra::CrsMatrix<Scalar>(local, matrix->getRowMap(), matrix->getColMap(),
                                                    matrix->getDomainMap(), matrix->getRangeMap(), options));
}

template <class Scalar>
Teuchos::RCP<const tpetra::MultiVector<Scalar>> forTrilinos(
    const Teuchos::RCP<const tpetra::MultiVector<Scalar>>& vectors) {
  if (!usesDevice()) return vectors;
  const auto copy =
      Teuchos::rcp(new tpetra::MultiVector<Scalar>(vectors->getMap(), vectors->getNumVectors()));
  for (std::size_t j = 0; j < vectors->getNumVectors(); ++j) {
    Kokkos::deep_copy(copy->getVectorNonConst(j)->getLocalViewDevice(Tpetra::Access::ReadWrite),
                      vectors->getVector(j)->getLocalViewDevice(Tpetra::Access::ReadOnly));
  }
  return copy;
}

/// For a transfer of rows. If no rank has a ghost, Tpetra leaves out the importer, and then cannot tell who
/// owns the columns that it has sent.
template <class Scalar>
MatrixPointer<Scalar> withImporter(const MatrixPointer<Scalar>& matrix) {
  if (!matrix->getCrsGraph()->getImporter().is_null()) return matrix;
  const auto importer = Teuchos::rcp(new tpetra::Import(matrix->getDomainMap(), matrix->getColMap()));
  const auto options = Teuchos::parameterList();
  options->set("sorted", matrix->getCrsGraph()->isSorted());
  return Teuchos::rcp(new tpetra::CrsMatrix<Scalar>(
      matrix->getLocalMatrixDevice(), matrix->getRowMap(), matrix->getColMap(), matrix->getDomainMap(),
      matrix->getRangeMap(), importer, matrix->getCrsGraph()->getExporter(), options));
}

/// |xᴴy|
template <class Scalar>
double sizeOfDot(const tpetra::Vector<Scalar>& x, const tpetra::Vector<Scalar>& y) {
  return std::abs(static_cast<Scalar>(x.dot(y)));
}

/// The real diagonal of `source`, for each local column of `matrix`. Both have their domain's rows.
template <class Scalar>
std::vector<double> diagonalOfColumns(const tpetra::CrsMatrix<Scalar>& source,
                                      const tpetra::CrsMatrix<Scalar>& matrix) {
  tpetra::Vector<Scalar> own(source.getRowMap());
  source.getLocalDiagCopy(own);
  tpetra::Vector<Scalar> all = own;
  if (const auto importer = matrix.getCrsGraph()->getImporter(); !importer.is_null()) {
    all = tpetra::Vector<Scalar>(matrix.getColMap());
    all.doImport(own, *importer, Tpetra::INSERT);
  }
  const auto entries = all.getData();
  return tabulate(entries.size(), [data = entries.get()](int i) -> double { return std::real(data[i]); });
}

template <class Value>
Value reduceOverRanks(const tpetra::Map& map, Teuchos::EReductionType how, Value local) {
  Value global = local;
  Teuchos::reduceAll(*map.getComm(), how, local, Teuchos::outArg(global));
  return global;
}

inline bool holdsOnAllRanks(const tpetra::Map& map, bool local) {
  return reduceOverRanks(map, Teuchos::REDUCE_MIN, local ? 1 : 0) == 1;
}

/// Rows numbered from zero, with so many on this rank.
inline MapPointer consecutiveMap(std::size_t globalRows, std::size_t rows,
                                 const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new tpetra::Map(globalRows, rows, 0, comm));
}

/// Entries of ±1 that depend on the map alone.
template <class Scalar>
tpetra::Vector<Scalar> randomSigns(const MapPointer& map) {
  tpetra::Vector<Scalar> result(map);
  std::mt19937 generator(map->getComm()->getRank());
  for (Scalar& entry : result.getDataNonConst()) entry = Scalar(generator() % 2 == 0 ? 1 : -1);
  return result;
}

/// Gives a BlockSolve the whole contract of an operator: alpha and beta, scattered columns, and X the same as
/// Y.
template <class Scalar, class Base = tpetra::Operator<Scalar>>
class SolveOperator : public Base {
 public:
  using Block = tpetra::MultiVector<Scalar>;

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
Teuchos::RCP<const tpetra::Operator<Scalar>> asOperator(const MapPointer& map, BlockSolve<Scalar> solve) {
  return Teuchos::rcp(new SolveOperator<Scalar>(map, std::move(solve)));
}

}  // namespace epic::detail::EPIC_NODE
