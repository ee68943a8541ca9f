// Stores a tile as diagonals.
#pragma once

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

#include "EPIC_TileEntries.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
class DiagonalStore {
 public:
  DiagonalStore(PartArrays<Scalar>& part, int vectorLength, std::size_t entries)
      : part_(part),
        vectorLength_(vectorLength),
        recent_(std::min<std::size_t>(entries / tileRows + 1, maxRecent), none) {}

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
    tile.firstIndex = static_cast<std::int64_t>(part_.diagonals.size());
    tile.count = static_cast<int>(starts_.size());
    for (std::size_t d = 0; d < starts_.size(); ++d) {
      *part_.diagonals.append(1) = {starts_[d], findOrAppend(&dense_[d * tileRows])};
    }
    part_.work.valuesOnDiagonals += starts_.size() * tileRows;
  }

  // The table remembers one diagonal for each hash value. Forgetting one only costs a second copy.
  int findOrAppend(const Scalar* diagonal) {
    const auto bytesOf = [](const Scalar* first) {
      return std::string_view(reinterpret_cast<const char*>(first), tileRows * sizeof(Scalar));
    };
    int& known = recent_[std::hash<std::string_view>()(bytesOf(diagonal)) % recent_.size()];
    GrowingArray<Scalar>& values = part_.diagonalValues;
    if (known == none || bytesOf(values.data() + std::ptrdiff_t{known} * tileRows) != bytesOf(diagonal)) {
      known = static_cast<int>(values.size() / tileRows);
      std::copy_n(diagonal, tileRows, values.append(tileRows));
    }
    return known;
  }

  PartArrays<Scalar>& part_;
  int vectorLength_;
  /// The tile's diagonals: a hash table of them, their starts in order, and their values.
  std::vector<Slot> slots_;
  std::vector<int> starts_;
  std::vector<Scalar> dense_;
  std::vector<int> recent_;
};

}  // namespace epic::detail::EPIC_NODE
