#include "EPIC_SlicedMatrix.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <string_view>

#include "EPIC_RowChunks.hpp"

namespace epic::detail {
namespace {

/// The nonzero entries of one tile, scaled and in their places.
template <class Scalar>
struct TileEntries {
  std::array<int, tileRows + 1> starts{};
  std::vector<int> columns;
  std::vector<Scalar> values;

  int count() const { return starts.back(); }
  int length(int row) const { return starts[row + 1] - starts[row]; }

  template <class Source>
  void read(const SparseRows<Source>& source, SparseScaling scaling, int first) {
    const int rows = std::min(tileRows, source.rows() - first);
    const std::size_t stored = source.starts[first + rows] - source.starts[first];
    columns.resize(std::max(columns.size(), stored));
    values.resize(columns.size());
    int* keptColumns = columns.data();
    Scalar* keptValues = values.data();
    const int* places = source.places.empty() ? nullptr : source.places.data();
    const int* sourceColumns = source.columns;
    const Source* sourceValues = source.values;
    using Number = KernelReal<Source>;
    int kept = 0;
    for (int row = 0; row < rows; ++row) {
      const auto rowFactor = static_cast<Number>(scaling.rows != nullptr ? scaling.rows[first + row] : 1);
      for (std::size_t k = source.starts[first + row], end = source.starts[first + row + 1]; k < end; ++k) {
        Source value = sourceValues[k];
        if (value == Source(0)) continue;
        const int column = places != nullptr ? places[sourceColumns[k]] : sourceColumns[k];
        value *= rowFactor;
        if (scaling.columns != nullptr) value *= static_cast<Number>(scaling.columns[column]);
        keptColumns[kept] = column;
        keptValues[kept++] = static_cast<Scalar>(value);
      }
      starts[row + 1] = kept;
    }
    std::fill(starts.begin() + rows + 1, starts.end(), kept);
  }

  SlicedTile emptyTile() const {
    SlicedTile tile;
    int least = count() > 0 ? columns[0] : 0;
    int most = 0;
    for (int k = 0, end = count(); k < end; ++k) {
      least = std::min(least, columns[k]);
      most = std::max(most, columns[k]);
    }
    tile.firstColumn = least;
    tile.lastColumn = most;
    return tile;
  }
};

/// The arrays of a SlicedMatrix for the rows of one thread, with indices that count from their own starts.
template <class Scalar>
struct Piece {
  std::vector<SlicedTile> tiles;
  std::vector<TileDiagonal> diagonals;
  std::vector<Scalar> diagonalValues;
  std::vector<std::uint16_t> shortOffsets;
  std::vector<int> longOffsets;
  std::vector<Scalar> sliceValues;
};

template <class Scalar>
class DiagonalStore {
 public:
  DiagonalStore(Piece<Scalar>& piece, int vectorLength, std::size_t entries)
      : diagonals_(piece.diagonals),
        values_(piece.diagonalValues),
        vectorLength_(vectorLength),
        recent_(std::min<std::size_t>(entries / tileRows + 1, maxRecent), none) {
    reserveLarge(values_, maxFill * entries);
  }

  /// False, with nothing added, where the tile does not suit this form.
  bool add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    const bool suits = spreadOverDiagonals(entries);
    if (suits) store(tile);
    return suits;
  }

 private:
  static constexpr int none = -1;
  /// Up to this many stored values for each entry, diagonals beat slices.
  static constexpr std::size_t maxFill = 2;
  static constexpr std::size_t maxRecent = 1U << 16U;

  /// The column where a diagonal of the tile starts, and its place in dense_.
  struct Slot {
    int start = none;
    int place = 0;
  };

  /// The slot that has this start, or else the free one for it.
  Slot& slotOf(int start) {
    constexpr std::uint32_t goldenSection = 0x9e3779b9U;
    const std::uint32_t hash = static_cast<std::uint32_t>(start) * goldenSection;
    Slot* slot = &slots_[hash * std::uint64_t{slots_.size()} >> 32U];
    while (slot->start != start && slot->start != none)
      slot = slot == &slots_.back() ? slots_.data() : slot + 1;
    return *slot;
  }

  bool spreadOverDiagonals(const TileEntries<Scalar>& entries) {
    starts_.clear();
    const std::size_t limit = maxFill * entries.count() / tileRows;
    slots_.assign(8 * limit + 1, Slot{});
    dense_.resize(std::max(dense_.size(), limit * tileRows));
    Scalar* dense = dense_.data();
    const int* columns = entries.columns.data();
    const Scalar* entryValues = entries.values.data();
    const int lastStart = vectorLength_ - tileRows;
    for (int row = 0; row < tileRows; ++row) {
      for (int k = entries.starts[row], end = entries.starts[row + 1]; k < end; ++k) {
        const int start = columns[k] - row;
        if (start < 0 || start > lastStart) return false;
        Slot& slot = slotOf(start);
        if (slot.start == none) {
          if (starts_.size() == limit) return false;
          slot = {start, static_cast<int>(starts_.size()) * tileRows};
          std::fill_n(dense + slot.place, tileRows, Scalar(0));
          starts_.push_back(start);
        }
        dense[slot.place + row] += entryValues[k];
      }
    }
    return true;
  }

  void store(SlicedTile& tile) {
    tile.form = SlicedTile::Form::Diagonals;
    tile.firstIndex = static_cast<std::int64_t>(diagonals_.size());
    tile.diagonals = static_cast<int>(starts_.size());
    for (std::size_t d = 0; d < starts_.size(); ++d) {
      diagonals_.push_back({starts_[d], findOrAppend(&dense_[d * tileRows])});
    }
  }

  // The table remembers one diagonal for each hash value. Forgetting one only costs a second copy.
  int findOrAppend(const Scalar* diagonal) {
    const auto bytesOf = [](const Scalar* first) {
      return std::string_view(reinterpret_cast<const char*>(first), tileRows * sizeof(Scalar));
    };
    int& known = recent_[std::hash<std::string_view>()(bytesOf(diagonal)) % recent_.size()];
    if (known == none || bytesOf(&values_[static_cast<std::size_t>(known) * tileRows]) != bytesOf(diagonal)) {
      known = static_cast<int>(values_.size() / tileRows);
      values_.insert(values_.end(), diagonal, diagonal + tileRows);
    }
    return known;
  }

  std::vector<TileDiagonal>& diagonals_;
  std::vector<Scalar>& values_;
  int vectorLength_;
  /// The tile's diagonals: a hash table of them, their starts in order, and their values.
  std::vector<Slot> slots_;
  std::vector<int> starts_;
  std::vector<Scalar> dense_;
  std::vector<int> recent_;
};

template <class Scalar>
class SliceStore {
 public:
  SliceStore(Piece<Scalar>& piece, std::size_t entries) : piece_(piece) {
    const std::size_t padded = entries + entries / 2;
    reserveLarge(piece.shortOffsets, padded);
    reserveLarge(piece.longOffsets, padded);
    reserveLarge(piece.sliceValues, padded);
  }

  /// The tile has at least one entry.
  void add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    sortRows(entries, tile);
    if (tile.lastColumn - tile.firstColumn <= std::numeric_limits<std::uint16_t>::max()) {
      tile.form = SlicedTile::Form::ShortSlices;
      store(entries, tile, piece_.shortOffsets);
    } else {
      tile.form = SlicedTile::Form::LongSlices;
      store(entries, tile, piece_.longOffsets);
    }
  }

 private:
  // Longest first. Counting the keys ahead of each has no branches, which makes it the fastest way for so
  // few.
  static void sortRows(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    std::array<int, tileRows> lengths{};
    for (int row = 0; row < tileRows; ++row) lengths[row] = entries.length(row);
    for (int row = 0; row < tileRows; ++row) {
      int ahead = 0;
      for (int other = 0; other < tileRows; ++other) {
        ahead += lengths[other] + (other < row ? 1 : 0) > lengths[row] ? 1 : 0;
      }
      tile.order[ahead] = static_cast<std::uint8_t>(row);
    }
    for (int slice = 0, first = 0; slice < slicesPerTile; ++slice, first += sliceRows) {
      tile.sliceStarts[slice + 1] = tile.sliceStarts[slice] + lengths[tile.order[first]];
    }
  }

  template <class Offset>
  void store(const TileEntries<Scalar>& entries, SlicedTile& tile, std::vector<Offset>& offsets) {
    std::vector<Scalar>& values = piece_.sliceValues;
    tile.firstIndex = static_cast<std::int64_t>(offsets.size());
    tile.firstValue = static_cast<std::int64_t>(values.size());
    const std::size_t size = static_cast<std::size_t>(tile.sliceStarts[slicesPerTile]) * sliceRows;
    offsets.resize(offsets.size() + size);
    values.resize(values.size() + size, Scalar(0));
    for (int position = 0; position < tileRows; ++position) {
      const int row = tile.order[position];
      std::int64_t at =
          std::int64_t{tile.sliceStarts[position / sliceRows]} * sliceRows + position % sliceRows;
      for (int k = entries.starts[row]; k < entries.starts[row + 1]; ++k, at += sliceRows) {
        offsets[tile.firstIndex + at] = static_cast<Offset>(entries.columns[k] - tile.firstColumn);
        values[tile.firstValue + at] = entries.values[k];
      }
    }
  }

  Piece<Scalar>& piece_;
};

template <class Scalar, class Source>
Piece<Scalar> makePiece(const SparseRows<Source>& source, SparseScaling scaling, RowChunk chunk) {
  Piece<Scalar> piece;
  const std::size_t count = source.starts[chunk.last] - source.starts[chunk.first];
  DiagonalStore<Scalar> diagonals(piece, source.vectorLength, count);
  SliceStore<Scalar> slices(piece, count);
  TileEntries<Scalar> entries;
  piece.tiles.reserve(tileCount(chunk.last - chunk.first));
  for (int first = chunk.first; first < chunk.last; first += tileRows) {
    entries.read(source, scaling, first);
    SlicedTile& tile = piece.tiles.emplace_back(entries.emptyTile());
    if (!diagonals.add(entries, tile)) slices.add(entries, tile);
  }
  return piece;
}

/// A matrix as the threads have built it.
template <class Scalar>
class Pieces {
 public:
  template <class T>
  using Array = std::vector<T> Piece<Scalar>::*;

  template <class Source>
  Pieces(const SparseRows<Source>& source, SparseScaling scaling)
      : rows_(source.rows()), pieces_(chunkCount()) {
    forEachRowChunk("EPIC::SlicedMatrix::build", rows_, [&](RowChunk chunk) {
      pieces_[chunk.index] = makePiece<Scalar>(source, scaling, chunk);
    });
    for (int index = 1; index < chunkCount(); ++index) countFromFirstPiece(index);
  }

  /// Each thread copies its own part, which puts that in the memory nearest to it.
  template <class T>
  DeviceArray<T> join(const char* label, Array<T> array) const {
    DeviceArray<T> whole = allocateArray<T>(label, sizeBefore(chunkCount(), array));
    const auto host = Kokkos::create_mirror_view(whole);
    forEachRowChunk(label, rows_, [&](RowChunk chunk) {
      const std::vector<T>& part = pieces_[chunk.index].*array;
      std::copy(part.begin(), part.end(), host.data() + sizeBefore(chunk.index, array));
    });
    Kokkos::deep_copy(whole, host);
    return whole;
  }

 private:
  template <class T>
  std::int64_t sizeBefore(int index, Array<T> array) const {
    std::size_t size = 0;
    for (int earlier = 0; earlier < index; ++earlier) size += (pieces_[earlier].*array).size();
    return static_cast<std::int64_t>(size);
  }

  void countFromFirstPiece(int index) {
    using Of = Piece<Scalar>;
    // In the order of the forms.
    const std::array indices{sizeBefore(index, &Of::diagonals), sizeBefore(index, &Of::shortOffsets),
                             sizeBefore(index, &Of::longOffsets)};
    const std::int64_t sliceValues = sizeBefore(index, &Of::sliceValues);
    for (SlicedTile& tile : pieces_[index].tiles) {
      tile.firstIndex += indices.at(static_cast<std::size_t>(tile.form));
      tile.firstValue += sliceValues;
    }
    const auto runs = static_cast<int>(sizeBefore(index, &Of::diagonalValues) / tileRows);
    for (TileDiagonal& diagonal : pieces_[index].diagonals) diagonal.values += runs;
  }

  int rows_;
  std::vector<Piece<Scalar>> pieces_;
};

}  // namespace

template <class Scalar>
template <class Source>
SlicedMatrix<Scalar>::SlicedMatrix(const SparseRows<Source>& source, SparseScaling scaling)
    : rows_(source.rows()), entries_(source.starts.back() - source.starts.front()) {
  using Of = Piece<Scalar>;
  const Pieces<Scalar> pieces(source, scaling);
  tiles_ = pieces.join("EPIC::SlicedMatrix::tiles", &Of::tiles);
  diagonals_ = pieces.join("EPIC::SlicedMatrix::diagonals", &Of::diagonals);
  diagonalValues_ = pieces.join("EPIC::SlicedMatrix::diagonalValues", &Of::diagonalValues);
  shortOffsets_ = pieces.join("EPIC::SlicedMatrix::shortOffsets", &Of::shortOffsets);
  longOffsets_ = pieces.join("EPIC::SlicedMatrix::longOffsets", &Of::longOffsets);
  sliceValues_ = pieces.join("EPIC::SlicedMatrix::sliceValues", &Of::sliceValues);
}

using ComplexFloat = Kokkos::complex<float>;
using ComplexDouble = Kokkos::complex<double>;
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<double>&, SparseScaling);
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<float>&, SparseScaling);
template SlicedMatrix<double>::SlicedMatrix(const SparseRows<double>&, SparseScaling);
template SlicedMatrix<ComplexFloat>::SlicedMatrix(const SparseRows<ComplexFloat>&, SparseScaling);
template SlicedMatrix<ComplexDouble>::SlicedMatrix(const SparseRows<ComplexDouble>&, SparseScaling);

}  // namespace epic::detail
