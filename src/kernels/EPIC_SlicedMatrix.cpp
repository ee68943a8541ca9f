#include "EPIC_SlicedMatrix.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <string_view>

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

template <class Scalar>
class DiagonalStore {
 public:
  std::vector<TileDiagonal> diagonals;
  std::vector<Scalar> values;

  DiagonalStore(int vectorLength, std::size_t entries)
      : vectorLength_(vectorLength),
        slots_(vectorLength, none),
        recent_(std::min<std::size_t>(entries / tileRows + 1, maxRecent), none) {
    reserveLarge(values, maxFill * entries);
  }

  /// False, with nothing added, where the tile does not suit this form.
  bool add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    const bool suits = spreadOverDiagonals(entries);
    if (suits) store(tile);
    for (const int start : starts_) slots_[start] = none;
    return suits;
  }

 private:
  static constexpr int none = -1;
  /// Up to this many stored values for each entry, diagonals beat slices.
  static constexpr std::size_t maxFill = 2;
  static constexpr std::size_t maxRecent = 1U << 16U;

  bool spreadOverDiagonals(const TileEntries<Scalar>& entries) {
    starts_.clear();
    const std::size_t limit = maxFill * entries.count() / tileRows;
    dense_.resize(std::max(dense_.size(), limit * tileRows));
    Scalar* dense = dense_.data();
    int* slots = slots_.data();
    const int* columns = entries.columns.data();
    const Scalar* entryValues = entries.values.data();
    const int lastStart = vectorLength_ - tileRows;
    for (int row = 0; row < tileRows; ++row) {
      for (int k = entries.starts[row], end = entries.starts[row + 1]; k < end; ++k) {
        const int start = columns[k] - row;
        if (start < 0 || start > lastStart) return false;
        if (slots[start] == none) {
          if (starts_.size() == limit) return false;
          slots[start] = static_cast<int>(starts_.size()) * tileRows;
          std::fill_n(dense + slots[start], tileRows, Scalar(0));
          starts_.push_back(start);
        }
        dense[slots[start] + row] += entryValues[k];
      }
    }
    return true;
  }

  void store(SlicedTile& tile) {
    tile.form = SlicedTile::Form::Diagonals;
    tile.firstIndex = static_cast<std::int64_t>(diagonals.size());
    tile.diagonals = static_cast<int>(starts_.size());
    for (std::size_t d = 0; d < starts_.size(); ++d) {
      diagonals.push_back({starts_[d], findOrAppend(&dense_[d * tileRows])});
    }
  }

  // The table remembers one diagonal for each hash value. Forgetting one only costs a second copy.
  int findOrAppend(const Scalar* diagonal) {
    const auto bytesOf = [](const Scalar* first) {
      return std::string_view(reinterpret_cast<const char*>(first), tileRows * sizeof(Scalar));
    };
    int& known = recent_[std::hash<std::string_view>()(bytesOf(diagonal)) % recent_.size()];
    if (known == none || bytesOf(&values[static_cast<std::size_t>(known) * tileRows]) != bytesOf(diagonal)) {
      known = static_cast<int>(values.size() / tileRows);
      values.insert(values.end(), diagonal, diagonal + tileRows);
    }
    return known;
  }

  int vectorLength_;
  /// For the column where a diagonal of the tile starts, its place in dense_; and those columns in order.
  std::vector<int> slots_;
  std::vector<int> starts_;
  std::vector<Scalar> dense_;
  std::vector<int> recent_;
};

template <class Scalar>
class SliceStore {
 public:
  std::vector<std::uint16_t> shortOffsets;
  std::vector<int> longOffsets;
  std::vector<Scalar> values;

  explicit SliceStore(std::size_t entries) {
    const std::size_t padded = entries + entries / 2;
    reserveLarge(shortOffsets, padded);
    reserveLarge(longOffsets, padded);
    reserveLarge(values, padded);
  }

  /// The tile has at least one entry.
  void add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    sortRows(entries, tile);
    if (tile.lastColumn - tile.firstColumn <= std::numeric_limits<std::uint16_t>::max()) {
      tile.form = SlicedTile::Form::ShortSlices;
      store(entries, tile, shortOffsets);
    } else {
      tile.form = SlicedTile::Form::LongSlices;
      store(entries, tile, longOffsets);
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
};

}  // namespace

template <class Scalar>
template <class Source>
SlicedMatrix<Scalar>::SlicedMatrix(const SparseRows<Source>& source, SparseScaling scaling)
    : rows_(source.rows()), entries_(source.starts.back() - source.starts.front()) {
  std::vector<SlicedTile> tiles(tileCount(rows_));
  DiagonalStore<Scalar> diagonals(source.vectorLength, entries_);
  SliceStore<Scalar> slices(entries_);
  TileEntries<Scalar> entries;
  for (int tile = 0; tile < tileCount(rows_); ++tile) {
    entries.read(source, scaling, tile * tileRows);
    tiles[tile] = entries.emptyTile();
    if (!diagonals.add(entries, tiles[tile])) slices.add(entries, tiles[tile]);
  }
  tiles_ = toDevice("EPIC::SlicedMatrix::tiles", tiles);
  diagonals_ = toDevice("EPIC::SlicedMatrix::diagonals", diagonals.diagonals);
  diagonalValues_ = toDevice("EPIC::SlicedMatrix::diagonalValues", diagonals.values);
  shortOffsets_ = toDevice("EPIC::SlicedMatrix::shortOffsets", slices.shortOffsets);
  longOffsets_ = toDevice("EPIC::SlicedMatrix::longOffsets", slices.longOffsets);
  sliceValues_ = toDevice("EPIC::SlicedMatrix::sliceValues", slices.values);
}

using ComplexFloat = Kokkos::complex<float>;
using ComplexDouble = Kokkos::complex<double>;
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<double>&, SparseScaling);
template SlicedMatrix<float>::SlicedMatrix(const SparseRows<float>&, SparseScaling);
template SlicedMatrix<double>::SlicedMatrix(const SparseRows<double>&, SparseScaling);
template SlicedMatrix<ComplexFloat>::SlicedMatrix(const SparseRows<ComplexFloat>&, SparseScaling);
template SlicedMatrix<ComplexDouble>::SlicedMatrix(const SparseRows<ComplexDouble>&, SparseScaling);

}  // namespace epic::detail
