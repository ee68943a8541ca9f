// The exchange of boundary rows between ranks: one message to each neighbour, for all columns.
#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include <cstddef>
#include <functional>
#include <vector>

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_KernelPlatform.hpp"

namespace epic::detail::EPIC_NODE {

/// Who sends which rows to whom. The rows of other ranks, the ghosts, follow the padded rows of a vector in
/// the order of `sources`.
struct HaloPlan {
  struct Neighbour {
    int rank;
    int rows;
  };

  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  bool mpiReadsDevice = false;
  int ownedRows = 0;
  std::vector<Neighbour> sources;
  std::vector<Neighbour> destinations;
  /// For each destination in turn, the rows that it gets.
  std::vector<int> sentRows;

  int ghostRows() const {
    int rows = 0;
    for (const Neighbour& source : sources) rows += source.rows;
    return rows;
  }
};

/// The plan for vectors whose rows are in this order.
inline HaloPlan reordered(HaloPlan plan, const RowOrder& order) {
  for (int& row : plan.sentRows) row = order.positionOf(row);
  return plan;
}

/// Entry (i, j) is at data[i · rowStep + j · columnStep], in device memory.
template <class Scalar>
struct StridedColumns {
  Scalar* data;
  std::ptrdiff_t rowStep;
  std::ptrdiff_t columnStep;
  int count;
};

/// Tpetra's Import fills a second multivector with all rows, and knows neither single precision nor
/// interleaved columns in every build. This follows its plan, and moves only the ghosts.
template <class Scalar>
class Halo {
 public:
  Halo() = default;
  explicit Halo(HaloPlan plan);

  int ghostRows() const { return plan_.ghostRows(); }

  /// Sets the ghosts to their owners' values.
  void fillGhosts(StridedColumns<Scalar> columns, const std::function<void()>& meanwhile = {});

  /// The same around multiply(TilePass), which on a host takes the interior while the messages travel.
  template <class Multiply>
  void fillGhostsDuring(StridedColumns<Scalar> columns, const Multiply& multiply) {
    if (usesDevice() || ghostRows() == 0) {
      fillGhosts(columns);
      return multiply(TilePass{});
    }
    const int firstGhost = paddedRows(plan_.ownedRows);
    fillGhosts(columns, [&] { multiply(TilePass{TilePass::Kind::Interior, firstGhost}); });
    multiply(TilePass{TilePass::Kind::Boundary, firstGhost});
  }

  /// Adds the ghosts to their owners' values.
  void addGhostsToOwners(StridedColumns<Scalar> columns);

 private:
  using Neighbours = std::vector<HaloPlan::Neighbour>;

  /// Sends the first `sent` values of outgoing_, and receives `received` into the target.
  void exchange(const Neighbours& to, std::size_t sent, const Neighbours& from, std::size_t received,
                Scalar* target, int width, const std::function<void()>& meanwhile = {});

  HaloPlan plan_;
  DeviceArray<int> sentRows_;
  Workspace<Scalar> outgoing_{"EPIC::Halo::outgoing"};
  Workspace<Scalar> incoming_{"EPIC::Halo::incoming"};
  /// Used where MPI cannot read the device's memory.
  std::vector<Scalar> hostOutgoing_;
  std::vector<Scalar> hostIncoming_;
};

}  // namespace epic::detail::EPIC_NODE
