#include "EPIC_Halo.hpp"

#include <Teuchos_ArrayView.hpp>

#include <cstdint>
#include <cstring>
#include <utility>

#include "EPIC_PackedWidth.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

constexpr int haloTag = 7311;

enum class Move : std::uint8_t { ToBuffer, FromBuffer, AddFromBuffer };

/// Moves the listed rows, or else those from firstRow on. The buffer holds them row by row.
template <class Scalar>
struct MoveRows {
  Move move;
  StridedColumns<Scalar> columns;
  const int* rows;
  int firstRow;
  Scalar* buffer;

  void launch(std::size_t count) const {
    if (count == 0) return;
    const bool isPacked = columns.rowStep == columns.count && packedWidth(columns.count) == columns.count;
    if (move == Move::ToBuffer && isPacked && rows != nullptr && !usesDevice()) return gatherOnHost(count);
    Kokkos::parallel_for("EPIC::Halo::moveRows", RangePolicy(0, static_cast<std::ptrdiff_t>(count)), *this);
  }

  // On scattered rows nearly all are sent, for every product.
  void gatherOnHost(std::size_t count) const {
    atWidth(columns.count, [&](auto width) {
      forEachRange(count, [&](IndexRange range) {
        for (std::ptrdiff_t i = range.first; i < range.last; ++i)
          std::memcpy(static_cast<void*>(buffer + i * width), columns.data + std::ptrdiff_t{rows[i]} * width,
                      width * sizeof(Scalar));
      });
    });
  }

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    Scalar* row = columns.data + (rows != nullptr ? rows[i] : firstRow + i) * columns.rowStep;
    for (int j = 0; j < columns.count; ++j) {
      Scalar& entry = row[j * columns.columnStep];
      Scalar& buffered = buffer[i * columns.count + j];
      if (move == Move::ToBuffer) {
        buffered = entry;
      } else {
        entry = move == Move::FromBuffer ? buffered : entry + buffered;
      }
    }
  }
};

template <class Scalar>
Teuchos::ArrayView<char> bytesOf(Scalar* values, std::ptrdiff_t count) {
  return {reinterpret_cast<char*>(values), count * static_cast<std::ptrdiff_t>(sizeof(Scalar))};
}

}  // namespace

template <class Scalar>
Halo<Scalar>::Halo(HaloPlan plan)
    : plan_(std::move(plan)), sentRows_(toDevice("EPIC::Halo::sentRows", plan_.sentRows)) {}

template <class Scalar>
void Halo<Scalar>::fillGhosts(StridedColumns<Scalar> columns, const std::function<void()>& meanwhile) {
  const std::size_t sent = sentRows_.size();
  const std::size_t ghosts = ghostRows();
  if (sent + ghosts == 0) return;
  Scalar* outgoing = outgoing_.reserve(sent * columns.count);
  const int firstGhost = paddedRows(plan_.ownedRows);
  // The ghosts of packed vectors lie as they do in the messages.
  const bool isInPlace = columns.rowStep == columns.count;
  Scalar* incoming =
      isInPlace ? columns.data + firstGhost * columns.rowStep : incoming_.reserve(ghosts * columns.count);
  MoveRows<Scalar>{Move::ToBuffer, columns, sentRows_.data(), 0, outgoing}.launch(sent);
  exchange(plan_.destinations, sent * columns.count, plan_.sources, ghosts * columns.count, incoming,
           columns.count, meanwhile);
  if (!isInPlace) MoveRows<Scalar>{Move::FromBuffer, columns, nullptr, firstGhost, incoming}.launch(ghosts);
}

template <class Scalar>
void Halo<Scalar>::addGhostsToOwners(StridedColumns<Scalar> columns) {
  const std::size_t shared = sentRows_.size();
  const std::size_t ghosts = ghostRows();
  if (shared + ghosts == 0) return;
  Scalar* outgoing = outgoing_.reserve(ghosts * columns.count);
  Scalar* incoming = incoming_.reserve(shared * columns.count);
  MoveRows<Scalar>{Move::ToBuffer, columns, nullptr, paddedRows(plan_.ownedRows), outgoing}.launch(ghosts);
  exchange(plan_.sources, ghosts * columns.count, plan_.destinations, shared * columns.count, incoming,
           columns.count);
  // One neighbour after the other, as several may add to the same row.
  std::ptrdiff_t done = 0;
  for (const HaloPlan::Neighbour& neighbour : plan_.destinations) {
    MoveRows<Scalar>{Move::AddFromBuffer, columns, sentRows_.data() + done, 0,
                     incoming + done * columns.count}
        .launch(neighbour.rows);
    done += neighbour.rows;
  }
}

template <class Scalar>
void Halo<Scalar>::exchange(const Neighbours& to, std::size_t sent, const Neighbours& from,
                            std::size_t received, Scalar* target, int width,
                            const std::function<void()>& meanwhile) {
  Scalar* outgoing = outgoing_.reserve(sent);
  Scalar* incoming = target;
  ExecutionSpace().fence();
  const bool isStaged = usesDevice() && !plan_.mpiReadsDevice;
  if (isStaged) {
    hostOutgoing_.resize(sent);
    hostIncoming_.resize(received);
    copyToHost(outgoing, sent, hostOutgoing_.data());
    outgoing = hostOutgoing_.data();
    incoming = hostIncoming_.data();
  }
  std::vector<Teuchos::RCP<Teuchos::CommRequest<int>>> requests;
  for (const HaloPlan::Neighbour& neighbour : from) {
    const std::ptrdiff_t count = std::ptrdiff_t{neighbour.rows} * width;
    requests.push_back(plan_.comm->ireceive(bytesOf(incoming, count), neighbour.rank, haloTag));
    incoming += count;
  }
  for (const HaloPlan::Neighbour& neighbour : to) {
    const std::ptrdiff_t count = std::ptrdiff_t{neighbour.rows} * width;
    requests.push_back(plan_.comm->isend(bytesOf(outgoing, count).getConst(), neighbour.rank, haloTag));
    outgoing += count;
  }
  if (meanwhile) meanwhile();
  plan_.comm->waitAll(Teuchos::arrayViewFromVector(requests));
  if (isStaged) copyToDevice(hostIncoming_.data(), received, target);
}

EPIC_INSTANTIATE_KERNEL_CLASS(Halo);

}  // namespace epic::detail::EPIC_NODE
