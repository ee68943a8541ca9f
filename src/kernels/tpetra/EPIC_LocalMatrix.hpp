// One rank's share of a Tpetra::CrsMatrix, in the terms of the kernels.
#pragma once

#include <Teuchos_TypeNameTraits.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Details_Behavior.hpp>
#include <Tpetra_Distributor.hpp>
#include <Tpetra_Import.hpp>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <typeinfo>
#include <vector>

#include "EPIC_HostMatrix.hpp"
#include "kernels/sparse/EPIC_Halo.hpp"
#include "kernels/sparse/EPIC_SlicedMatrix.hpp"
#include "support/EPIC_TrilinosVersion.hpp"

namespace epic::detail::EPIC_NODE {

static_assert(std::is_same_v<tpetra::Map::execution_space, ExecutionSpace>,
              "The kernels must run where the node does.");
static_assert(std::is_same_v<tpetra::Map::local_ordinal_type, int>);

/// True where the ranks hold whole rows, those of the range map, so that a product only has to fetch ghosts.
/// Collective.
template <class Scalar>
bool holdsWholeRows(const tpetra::CrsMatrix<Scalar>& matrix) {
  const tpetra::Map& rows = *matrix.getRowMap();
  return matrix.isFillComplete() && rows.isSameAs(*matrix.getRangeMap());
}

/// Null unless the entries alone define the product. A derived class may have an apply() of its own.
template <class Scalar>
const tpetra::CrsMatrix<Scalar>* plainMatrix(const tpetra::Operator<Scalar>* op, const tpetra::Map& map) {
  const auto* matrix = dynamic_cast<const tpetra::CrsMatrix<Scalar>*>(op);
  if (matrix == nullptr) return nullptr;
  const bool plain = typeid(*matrix) == typeid(tpetra::CrsMatrix<Scalar>) ||
                     Teuchos::typeName(*matrix).rfind("Tpetra::FECrsMatrix<", 0) == 0;
  const bool fits = plain && holdsWholeRows(*matrix) && map.isSameAs(*matrix->getRangeMap()) &&
                    map.isSameAs(*matrix->getDomainMap());
  return fits ? matrix : nullptr;
}

/// The matrix holds whole rows, and outlives this.
template <class Scalar>
class LocalMatrix {
 public:
  using CrsMatrix = tpetra::CrsMatrix<Scalar>;

  SparseRows<typename CrsMatrix::impl_scalar_type> rows;
  HaloPlan plan;

  LocalMatrix(const CrsMatrix& matrix, Owner owner) : host_(matrix, owner) {
    rows.starts = host_.starts();
    rows.columns = host_.columns();
    rows.values = host_.values();
    plan.mpiReadsDevice = assumesMpiReadsDevice<Tpetra::Details::Behavior>();
    plan.comm = matrix.getComm();
    plan.ownedRows = static_cast<int>(localSize(*matrix.getDomainMap()));
    const auto import = matrix.getCrsGraph()->getImporter();
    if (!import.is_null()) {
      placeColumns(*import);
      planMessages(*import);
    }
    rows.vectorLength = paddedRows(plan.ownedRows) + plan.ghostRows();
  }

 private:
  void placeColumns(const tpetra::Import& import) {
    rows.places.resize(localSize(*import.getTargetMap()));
    std::iota(rows.places.begin(), rows.places.begin() + import.getNumSameIDs(), 0);
    const auto from = import.getPermuteFromLIDs();
    const auto to = import.getPermuteToLIDs();
    for (int k = 0; k < from.size(); ++k) rows.places[to[k]] = from[k];
    int ghost = paddedRows(plan.ownedRows);
    for (const int column : import.getRemoteLIDs()) rows.places[column] = ghost++;
  }

  // An Import lists its remote rows in the order of their messages, but may list its exports in any order.
  void planMessages(const tpetra::Import& import) {
    const auto sources = import.getDistributor().getProcsFrom();
    const auto lengths = import.getDistributor().getLengthsFrom();
    for (int k = 0; k < sources.size(); ++k) {
      if (lengths[k] > 0) plan.sources.push_back({sources[k], static_cast<int>(lengths[k])});
    }
    const auto ranks = import.getExportPIDs();
    const auto exported = import.getExportLIDs();
    std::vector<int> order(ranks.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int i, int j) { return ranks[i] < ranks[j]; });
    for (const int k : order) {
      if (plan.destinations.empty() || plan.destinations.back().rank != ranks[k]) {
        plan.destinations.push_back({ranks[k], 0});
      }
      ++plan.destinations.back().rows;
      plan.sentRows.push_back(exported[k]);
    }
  }

  HostMatrix<Scalar> host_;
};

}  // namespace epic::detail::EPIC_NODE
