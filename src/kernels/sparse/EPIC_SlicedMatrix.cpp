#include "EPIC_SlicedMatrix.hpp"

#include <numeric>
#include <utility>

#include "EPIC_DiagonalStore.hpp"
#include "EPIC_GroupStore.hpp"
#include "EPIC_LongRowStore.hpp"
#include "EPIC_SliceStore.hpp"
#include "kernels/EPIC_RowChunks.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

/// Finding that a layout does not suit a tile takes time, so one that keeps failing is tried only now and
/// then.
class Attempts {
 public:
  template <class Store, class Entries>
  bool add(Store& store, const Entries& entries, SlicedTile& tile) {
    constexpr int patience = 32;
    constexpr int pause = 8;
    const bool added = (failures_ < patience || failures_ % pause == 0) && store.add(entries, tile);
    failures_ = added ? 0 : failures_ + 1;
    return added;
  }

 private:
  int failures_ = 0;
};

/// There are `longRows` only for a GPU.
template <class Scalar, class Source>
PartArrays<Scalar> buildPart(const TileReader<Scalar, Source>& reader, int vectorLength, RowChunk chunk,
                             SlicedTile* tiles, LongRowStore<Scalar>* longRows, int longest) {
  if (chunk.first >= chunk.last) return PartArrays<Scalar>();
  const std::size_t count = reader.count(chunk.first, chunk.last);
  PartArrays<Scalar> part(count);
  DiagonalStore<Scalar> diagonals(part, vectorLength, count);
  GroupStore<Scalar> groups(part);
  SliceStore<Scalar> slices(part);
  Attempts atDiagonals;
  Attempts atGroups;
  TileEntries<Scalar> entries;
  for (int first = chunk.first; first < chunk.last; first += tileRows) {
    reader.read(first, entries);
    if (longRows != nullptr) longRows->takeFrom(entries, first, longest);
    SlicedTile tile;
    tile.part = chunk.index;
    tile.firstColumn = entries.leastColumn;
    tile.lastColumn = entries.greatestColumn;
    // On a GPU, neighbouring threads would read groups far apart.
    const bool stored = atDiagonals.add(diagonals, entries, tile) ||
                        (longRows == nullptr && atGroups.add(groups, entries, tile));
    if (!stored) slices.add(entries, tile);
    tiles[first / tileRows] = tile;
  }
  if (part.longOffsets.size() > 0) std::fill_n(part.longOffsets.append(offsetLead), offsetLead, 0);
  return part;
}

}  // namespace

template <class Scalar>
template <class Array>
const typename Array::value_type* SlicedMatrix<Scalar>::keep(Array& array) {
  using T = typename Array::value_type;
  work_.bytes += array.bytes();
  const auto built = std::make_shared<const Array>(std::move(array));
  if (!usesDevice()) {
    arrays_.push_back(built);
    return built->data();
  }
  T* copy = keepOnDevice<T>(built->size());
  copyToDevice(built->data(), built->size(), copy);
  return copy;
}

template <class Scalar>
template <class T>
T* SlicedMatrix<Scalar>::keepOnDevice(std::size_t size) {
  if (size == 0) return nullptr;
  const auto array = std::make_shared<DeviceArray<T>>(allocateArray<T>("EPIC::SlicedMatrix", size));
  arrays_.push_back(array);
  return array->data();
}

template <class Scalar>
void SlicedMatrix<Scalar>::keepLongRows(const std::vector<LongRowStore<Scalar>>& stores, int longest) {
  std::size_t entries = 0;
  for (const auto& store : stores) entries += store.values.size();
  if (entries == 0) return;
  int* columns = keepOnDevice<int>(entries);
  Scalar* values = keepOnDevice<Scalar>(entries);
  std::vector<RowPiece> pieces;
  std::vector<int> firstPieces(paddedRows(rows_) + 1);
  std::int64_t next = 0;
  for (const auto& store : stores) {
    copyToDevice(store.columns.data(), store.columns.size(), columns + next);
    copyToDevice(store.values.data(), store.values.size(), values + next);
    for (const auto& [row, length] : store.rows) {
      const int count = firstPieces[row + 1] = store.pieceCount(length, longest);
      for (int k = 0; k < count; ++k) pieces.push_back({next + k, (length - k + count - 1) / count, count});
      next += length;
    }
  }
  std::partial_sum(firstPieces.begin(), firstPieces.end(), firstPieces.begin());
  RowPiece* keptPieces = keepOnDevice<RowPiece>(pieces.size());
  int* keptFirst = keepOnDevice<int>(firstPieces.size());
  copyToDevice(pieces.data(), pieces.size(), keptPieces);
  copyToDevice(firstPieces.data(), firstPieces.size(), keptFirst);
  longRows_ = {firstPieces.back(),
               keptPieces,
               keptFirst,
               columns,
               values,
               keepOnDevice<Scalar>(pieces.size() * longRows_.widest)};
  work_.valuesInSlices += entries;
  work_.bytes += entries * (sizeof(int) + sizeof(Scalar)) + pieces.size() * sizeof(RowPiece);
}

template <class Scalar>
template <class Source>
SlicedMatrix<Scalar>::SlicedMatrix(const SparseRows<Source>& source, AxisChange rows, AxisChange columns,
                                   KernelVariant variant)
    : rows_(source.rows()) {
  const TileReader<Scalar, Source> reader(source, rows, columns);
  std::vector<SlicedTile> tiles = largeVector<SlicedTile>(tileCount(rows_));
  std::vector<PartArrays<Scalar>> built(rangeCount(rows_));
  std::vector<LongRowStore<Scalar>> longRows(built.size());
  const int longest = LongRowStore<Scalar>::longestForThread(source.starts.back() - source.starts.front());
  forEachRowChunk("EPIC::sliceMatrix", rows_, [&](RowChunk chunk) {
    built[chunk.index] = buildPart(reader, source.vectorLength, chunk, tiles.data(),
                                   variant == KernelVariant::Gpu ? &longRows[chunk.index] : nullptr, longest);
  });
  tiles_ = toDevice("EPIC::SlicedMatrix::tiles", tiles);
  work_.bytes = tiles_.size() * sizeof(SlicedTile);

  std::vector<SlicedPart<Scalar>> parts;
  for (PartArrays<Scalar>& part : built) {
    parts.push_back({keep(part.diagonals), keep(part.diagonalValues), keep(part.shortOffsets),
                     keep(part.longOffsets), keep(part.values)});
    work_.valuesOnDiagonals += part.work.valuesOnDiagonals;
    work_.valuesInGroups += part.work.valuesInGroups;
    work_.valuesInSlices += part.work.valuesInSlices;
  }
  parts_ = toDevice("EPIC::SlicedMatrix::parts", parts);
  keepLongRows(longRows, longest);
}

#define EPIC_INSTANTIATE(Scalar, Source)                                                         \
  template SlicedMatrix<Scalar>::SlicedMatrix(const SparseRows<Source>&, AxisChange, AxisChange, \
                                              KernelVariant)
EPIC_INSTANTIATE(float, double);
EPIC_INSTANTIATE(float, float);
EPIC_INSTANTIATE(double, double);
EPIC_INSTANTIATE(Kokkos::complex<float>, Kokkos::complex<float>);
EPIC_INSTANTIATE(Kokkos::complex<double>, Kokkos::complex<double>);

}  // namespace epic::detail::EPIC_NODE
