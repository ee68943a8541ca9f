// Stores a tile as slices, which suit any entries.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "EPIC_TileEntries.hpp"

namespace epic::detail::EPIC_NODE {

/// The distinct values of a tile, where they are few. Code 0 is the zero that pads.
template <class Scalar>
class ValueTable {
 public:
  /// False where the table would not be much smaller than the values.
  bool encode(const TileEntries<Scalar>& entries) {
    constexpr int leastRepeats = 8;
    const int limit = std::min<int>(codeCount, entries.count() / leastRepeats);
    codes_.resize(entries.values.size());
    slots_.fill(0);
    int size = 1;
    for (int k = 0, end = entries.count(); k < end; ++k) {
      const Scalar value = entries.values[k];
      std::size_t slot = hashOf(value);
      while (slots_[slot] != 0 && values_[slots_[slot]] != value) slot = (slot + 1) % slots_.size();
      if (slots_[slot] == 0) {
        if (size >= limit) return false;
        values_[size] = value;
        slots_[slot] = static_cast<std::uint16_t>(size++);
      }
      codes_[k] = slots_[slot];
    }
    size_ = size;
    return true;
  }

  const std::uint16_t* codes() const { return codes_.data(); }
  void appendTo(GrowingArray<Scalar>& values) const {
    std::copy_n(values_.data(), size_, values.append(size_));
  }

 private:
  /// A quarter full at most, so that searches are short.
  static constexpr unsigned slotBits = codeBits + 2;

  static std::size_t hashOf(const Scalar& value) {
    constexpr std::uint64_t goldenSection = 0x9e3779b97f4a7c15U;
    std::uint64_t words[2] = {};
    std::memcpy(words, &value, sizeof(value));
    const std::uint64_t bits = words[0] + 3 * words[1];
    return (bits ^ bits >> 32U) * goldenSection >> (64 - slotBits);
  }

  std::array<std::uint16_t, 1U << slotBits> slots_{};
  std::array<Scalar, codeCount> values_{};
  int size_ = 1;
  std::vector<std::uint16_t> codes_;
};

template <class Scalar>
class SliceStore {
 public:
  explicit SliceStore(PartArrays<Scalar>& part) : part_(part) {}

  void add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    tile.form = SlicedTile::Form::Slices;
    sortRows(entries, tile);
    measureSlices(entries, tile);
    part_.work.valuesInSlices += sizeOf(tile);
    tile.firstValue = static_cast<std::int64_t>(part_.values.size());
    const int* columns = entries.columns.data();
    constexpr int codedOffsets = 1U << (32 - codeBits);
    const bool isCoded =
        entries.greatestColumn - entries.leastColumn < codedOffsets && table_.encode(entries);
    if (isCoded ? entries.greatestColumn < codedOffsets : !entries.fitsShortOffsets()) tile.firstColumn = 0;
    const int least = tile.firstColumn;
    if (isCoded) {
      tile.offsets = SlicedTile::Offsets::Coded;
      table_.appendTo(part_.values);
      tile.firstIndex = store(entries, tile, part_.longOffsets, [=, codes = table_.codes()](int k) {
        return static_cast<std::uint32_t>(columns[k] - least) << codeBits | codes[k];
      });
      return;
    }
    store(entries, tile, part_.values, [values = entries.values.data()](int k) { return values[k]; });
    const auto offsetOf = [=](int k) { return columns[k] - least; };
    if (entries.fitsShortOffsets()) {
      tile.offsets = SlicedTile::Offsets::Short;
      tile.firstIndex = store(entries, tile, part_.shortOffsets, offsetOf);
    } else {
      tile.offsets = SlicedTile::Offsets::Long;
      tile.firstIndex = store(entries, tile, part_.longOffsets, offsetOf);
    }
  }

 private:
  static std::size_t sizeOf(const SlicedTile& tile) {
    return static_cast<std::size_t>(tile.sliceStarts[slicesPerTile + tile.count]) * sliceRows;
  }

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
  }

  // The first slice is cut to the length that leaves the fewest steps.
  static void measureSlices(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    constexpr int stepsToFinishTail = 3;
    const auto length = [&](int position) { return entries.length(tile.order[position]); };
    const auto tailSteps = [&](int tail, int tails) {
      return (length(tail) - length(tails) + sliceRows - 1) / sliceRows;
    };
    int fewest = length(0);
    tile.count = 0;
    for (int tails = 1; tails <= maxTails; ++tails) {
      int steps = length(tails);
      for (int tail = 0; tail < tails; ++tail) steps += tailSteps(tail, tails) + stepsToFinishTail;
      if (steps < fewest) tile.count = tails;
      fewest = std::min(fewest, steps);
    }
    int* starts = tile.sliceStarts;
    for (int slice = 0; slice < slicesPerTile; ++slice, ++starts) {
      starts[1] = starts[0] + length(slice == 0 ? tile.count : slice * sliceRows);
    }
    for (int tail = 0; tail < tile.count; ++tail, ++starts)
      starts[1] = starts[0] + tailSteps(tail, tile.count);
  }

  /// Appends item(k) for each entry k, and zeros that pad. Returns where they start.
  template <class T, class Item>
  static std::int64_t store(const TileEntries<Scalar>& entries, const SlicedTile& tile,
                            GrowingArray<T>& array, const Item& item) {
    T* items = array.append(sizeOf(tile));
    std::fill_n(items, sizeOf(tile), T(0));
    const auto startOf = [&](int slice) {
      return items + std::ptrdiff_t{tile.sliceStarts[slice]} * sliceRows;
    };
    for (int position = 0; position < tileRows; ++position) {
      const int row = tile.order[position];
      const int end = entries.starts[row + 1];
      const int cut = position < tile.count ? entries.starts[row] + tile.sliceStarts[1] : end;
      T* next = startOf(position / sliceRows) + position % sliceRows;
      for (int k = entries.starts[row]; k < cut; ++k, next += sliceRows) *next = static_cast<T>(item(k));
      for (int k = cut; k < end; ++k) startOf(slicesPerTile + position)[k - cut] = static_cast<T>(item(k));
    }
    return items - array.data();
  }

  PartArrays<Scalar>& part_;
  ValueTable<Scalar> table_;
};

}  // namespace epic::detail::EPIC_NODE
