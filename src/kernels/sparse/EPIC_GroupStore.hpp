// Stores a tile as groups of rows that are alike, which it finds from the entries.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "EPIC_TileEntries.hpp"

namespace epic::detail::EPIC_NODE {

template <class Scalar>
class GroupStore {
 public:
  explicit GroupStore(PartArrays<Scalar>& part) : part_(part) {}

  /// False, with nothing added, where the tile does not suit this form.
  bool add(const TileEntries<Scalar>& entries, SlicedTile& tile) {
    if (!findGroups(entries)) return false;
    tile.form = SlicedTile::Form::Groups;
    tile.count = static_cast<int>(groups_.size());
    tile.firstValue = static_cast<std::int64_t>(part_.values.size());
    // A group's length is stored as an offset too.
    if (entries.fitsShortOffsets() && entries.count() <= std::numeric_limits<std::uint16_t>::max()) {
      tile.offsets = SlicedTile::Offsets::Short;
      store(entries, tile, part_.shortOffsets);
    } else {
      tile.offsets = SlicedTile::Offsets::Long;
      store(entries, tile, part_.longOffsets);
    }
    return true;
  }

 private:
  struct Group : RowGroup {
    int firstRow;
    /// Of its list of offsets.
    int length;
    /// Its rows differ in their columns, so each entry has its place in that list in slots_.
    bool isMerged;
  };

  bool findGroups(const TileEntries<Scalar>& entries) {
    // A tile that starts with so many lone rows is not worth searching.
    constexpr int mostLoneRows = 12;
    // With fewer entries than this for each offset, slices are faster.
    constexpr double leastSharing = 1.5;
    groups_.clear();
    slots_.resize(entries.columns.size());
    int offsets = 0;
    for (int row = 0; row < tileRows; row += groups_.back().height) {
      if (row == mostLoneRows && groups_.size() == mostLoneRows) return false;
      offsets += groups_.emplace_back(groupFrom(entries, row)).length;
    }
    return leastSharing * offsets <= entries.count();
  }

  Group groupFrom(const TileEntries<Scalar>& entries, int first) {
    const int most = std::min(RowGroup::maxHeight, tileRows - first);
    Group group{{}, first, entries.length(first), false};
    while (group.height < most && repeatsRowAbove(entries, first + group.height)) ++group.height;
    group.repeats = group.height > 1;
    if (group.repeats) return group;
    while (group.height < most && hasColumnsOfRowAbove(entries, first + group.height)) ++group.height;
    while (group.height < most && mergeNextRow(entries, group)) ++group.height;
    return group;
  }

  static bool repeatsRowAbove(const TileEntries<Scalar>& entries, int row) {
    const int length = entries.length(row);
    if (length != entries.length(row - 1)) return false;
    for (int k = entries.starts[row]; k < entries.starts[row + 1]; ++k) {
      if (entries.columns[k] != entries.columns[k - length] + 1) return false;
      if (entries.values[k] != entries.values[k - length]) return false;
    }
    return true;
  }

  static bool hasColumnsOfRowAbove(const TileEntries<Scalar>& entries, int row) {
    const int* columns = entries.columns.data();
    const int* starts = &entries.starts[row];
    return std::equal(columns + starts[-1], columns + starts[0], columns + starts[0], columns + starts[1]);
  }

  // Entries that happen to be zero are often left out of a file, so the rows of a node may differ a little.
  // Rows that are not sorted only find fewer columns in common.
  bool mergeNextRow(const TileEntries<Scalar>& entries, Group& group) {
    constexpr double maxFill = 1.3;
    const int* columns = entries.sourceColumns.data();
    const int groupStart = entries.starts[group.firstRow];
    const int start = entries.starts[group.firstRow + group.height];
    const int end = entries.starts[group.firstRow + group.height + 1];
    const auto longest = static_cast<int>(maxFill * (end - groupStart) / (group.height + 1));
    if (std::max(group.length, end - start) > longest) return false;
    const int* known = group.isMerged ? merged_.data() : columns + groupStart;
    merging_.resize(group.length + end - start);
    movedSlots_.resize(group.length);
    int length = 0;
    for (int slot = 0, k = start; slot < group.length || k < end; ++length) {
      constexpr int afterAll = std::numeric_limits<int>::max();
      const int old = slot < group.length ? known[slot] : afterAll;
      const int added = k < end ? columns[k] : afterAll;
      merging_[length] = std::min(old, added);
      if (old <= added) movedSlots_[slot++] = length;
      if (added <= old) slots_[k++] = length;
    }
    if (length > longest) return false;
    for (int k = groupStart; k < start; ++k) {
      slots_[k] = movedSlots_[group.isMerged ? slots_[k] : (k - groupStart) % group.length];
    }
    merged_.swap(merging_);
    group.length = length;
    group.isMerged = true;
    return true;
  }

  template <class Offset>
  void store(const TileEntries<Scalar>& entries, SlicedTile& tile, GrowingArray<Offset>& allOffsets) {
    tile.firstIndex = static_cast<std::int64_t>(allOffsets.size());
    const int least = entries.leastColumn;
    std::uint8_t* byte = tile.order;
    for (const Group& group : groups_) {
      *byte++ = group.toByte();
      const std::size_t padded = group.length + group.length % 2;
      const int stride = group.valuesPerOffset();
      part_.work.valuesInGroups += padded * group.height;
      Offset* offsets = allOffsets.append(padded + 1);
      offsets[padded] = 0;
      *offsets++ = static_cast<Offset>(padded / 2);
      Scalar* values = part_.values.append(padded * stride);
      std::fill(values + (group.isMerged ? 0 : group.length * stride), values + padded * stride, Scalar(0));
      for (int i = 0; i < stride; ++i) {
        const int start = entries.starts[group.firstRow + i];
        const int length = entries.length(group.firstRow + i);
        const int* columns = entries.columns.data() + start;
        const Scalar* from = entries.values.data() + start;
        if (group.isMerged) {
          const int* slots = slots_.data() + start;
          for (int k = 0; k < length; ++k) offsets[slots[k]] = static_cast<Offset>(columns[k] - least);
          for (int k = 0; k < length; ++k) values[slots[k] * stride + i] = from[k];
        } else {
          for (int k = 0; i == 0 && k < length; ++k) offsets[k] = static_cast<Offset>(columns[k] - least);
          for (int k = 0; k < length; ++k) values[k * stride + i] = from[k];
        }
      }
    }
  }

  PartArrays<Scalar>& part_;
  std::vector<Group> groups_;
  std::vector<int> slots_;
  /// The source's columns in the last group, the same with one more row, and where the former moved to.
  std::vector<int> merged_;
  std::vector<int> merging_;
  std::vector<int> movedSlots_;
};

}  // namespace epic::detail::EPIC_NODE
