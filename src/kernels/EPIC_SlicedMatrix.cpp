#include "EPIC_SlicedMatrix.hpp"

#include <utility>

#include "EPIC_DiagonalStore.hpp"
#include "EPIC_GroupStore.hpp"
#include "EPIC_RowChunks.hpp"
#include "EPIC_SliceStore.hpp"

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

template <class Scalar, class Source>
PartArrays<Scalar> buildPart(const TileReader<Scalar, Source>& reader, int vectorLength, RowChunk chunk,
                             SlicedTile* tiles) {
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
    SlicedTile tile;
    tile.part = chunk.index;
    tile.firstColumn = entries.leastColumn;
    tile.lastColumn = entries.greatestColumn;
    // On a GPU, neighbouring threads would read groups far apart.
    const bool stored =
        atDiagonals.add(diagonals, entries, tile) || (!usesDevice() && atGroups.add(groups, entries, tile));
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
  const auto copy = std::make_shared<DeviceArray<T>>(allocateArray<T>("EPIC::SlicedMatrix", built->size()));
  copyToDevice(built->data(), built->size(), copy->data());
  arrays_.push_back(copy);
  return copy->data();
}

template <class Scalar>
template <class Source>
SlicedMatrix<Scalar>::SlicedMatrix(const SparseRows<Source>& source, AxisChange rows, AxisChange columns)
    : rows_(source.rows()), entries_(source.starts.back() - source.starts.front()) {
  const TileReader<Scalar, Source> reader(source, rows, columns);
  std::vector<SlicedTile> tiles(tileCount(rows_));
  std::vector<PartArrays<Scalar>> built(chunkCount());
  forEachRowChunk("EPIC::host::sliceMatrix", rows_, [&](RowChunk chunk) {
    built[chunk.index] = buildPart(reader, source.vectorLength, chunk, tiles.data());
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
}

using ComplexFloat = Kokkos::complex<float>;
using ComplexDouble = Kokkos::complex<double>;
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<double>&, AxisChange, AxisChange);
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<float>&, AxisChange, AxisChange);
template SlicedMatrix<double>::SlicedMatrix(const SparseRows<double>&, AxisChange, AxisChange);
template SlicedMatrix<ComplexFloat>::SlicedMatrix(const SparseRows<ComplexFloat>&, AxisChange, AxisChange);
template SlicedMatrix<ComplexDouble>::SlicedMatrix(const SparseRows<ComplexDouble>&, AxisChange, AxisChange);

}  // namespace epic::detail::EPIC_NODE
