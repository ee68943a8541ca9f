// What the stores of a SlicedMatrix's layouts take in, and the arrays that they fill.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <vector>

#include "EPIC_SlicedMatrix.hpp"
#include "kernels/EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

/// The nonzero entries of one tile, scaled and renumbered.
template <class Scalar>
struct TileEntries {
  std::array<int, tileRows + 1> starts{};
  std::vector<int> columns;
  /// The columns as the source has them, which ascend in each row if it is sorted.
  std::vector<int> sourceColumns;
  std::vector<Scalar> values;
  int leastColumn = 0;
  int greatestColumn = 0;

  int count() const { return starts.back(); }
  int length(int row) const { return starts[row + 1] - starts[row]; }
  bool fitsShortOffsets() const {
    return greatestColumn - leastColumn <= std::numeric_limits<std::uint16_t>::max();
  }
};

template <class Scalar, class Source>
class TileReader {
 public:
  TileReader(const SparseRows<Source>& source, AxisChange rows, AxisChange columns)
      : source_(source), rows_(rows), factors_(columns.factors) {
    if (source.places.empty()) {
      for (int place = 0; columns.renumbers() && place < source.vectorLength; ++place) {
        positions_.push_back(columns.order->positionOf(place));
      }
      return;
    }
    for (const int place : source.places) {
      positions_.push_back(columns.renumbers() ? columns.order->positionOf(place) : place);
      if (factors_ != nullptr) placedFactors_.push_back(factors_[place]);
    }
    if (factors_ != nullptr) factors_ = placedFactors_.data();
  }

  /// Those stored in the rows at these positions.
  std::size_t count(int first, int last) const {
    if (!rows_.renumbers()) return source_.starts[last] - source_.starts[first];
    std::size_t sum = 0;
    for (int position = first; position < last; ++position) {
      sum += source_.starts[rowAt(position) + 1] - source_.starts[rowAt(position)];
    }
    return sum;
  }

  void read(int first, TileEntries<Scalar>& entries) const {
    const int rows = std::min(tileRows, source_.rows() - first);
    const std::size_t room = std::max(entries.columns.size(), count(first, first + rows));
    entries.columns.resize(room);
    entries.sourceColumns.resize(room);
    entries.values.resize(room);
    for (int i = 0; i < rows; ++i) {
      if (rows_.renumbers()) fetchAhead(first + i);
      entries.starts[i + 1] = readRow(rowAt(first + i), entries.starts[i], entries);
    }
    std::fill(entries.starts.begin() + rows + 1, entries.starts.end(), entries.starts[rows]);
    placeColumns(entries);
  }

 private:
  using Number = KernelReal<Source>;

  int rowAt(int position) const { return rows_.renumbers() ? rows_.order->rowAt(position) : position; }

  // Renumbered rows lie anywhere in the source, so the processor cannot foresee them.
  void fetchAhead(int position) const {
    constexpr int lead = 8;
    constexpr std::size_t mostEntries = 128;
    if (position + tileRows >= source_.rows()) return;
    prefetch(&source_.starts[rowAt(position + tileRows)], 1);
    const int row = rowAt(position + lead);
    const std::size_t start = source_.starts[row];
    const auto length = static_cast<int>(std::min(source_.starts[row + 1] - start, mostEntries));
    prefetch(source_.columns + start, length + cacheLineBytes / sizeof(int) - 1);
    prefetch(source_.values + start, length + cacheLineBytes / sizeof(Source) - 1);
    if (rows_.factors != nullptr) prefetch(rows_.factors + row, 1);
  }

  int readRow(int row, int kept, TileEntries<Scalar>& entries) const {
    int* keptColumns = entries.sourceColumns.data();
    Scalar* keptValues = entries.values.data();
    const int* columns = source_.columns;
    const Source* values = source_.values;
    const double* factors = factors_;
    const auto rowFactor = static_cast<Number>(rows_.factors != nullptr ? rows_.factors[row] : 1);
    for (std::size_t k = source_.starts[row], end = source_.starts[row + 1]; k < end; ++k) {
      const int column = columns[k];
      Source value = values[k];
      if (value == Source(0)) continue;
      value *= rowFactor;
      if (factors != nullptr) value *= static_cast<Number>(factors[column]);
      keptColumns[kept] = column;
      keptValues[kept++] = static_cast<Scalar>(value);
    }
    return kept;
  }

  void placeColumns(TileEntries<Scalar>& entries) const {
    const int* positions = positions_.empty() ? nullptr : positions_.data();
    const int* from = entries.sourceColumns.data();
    int* to = entries.columns.data();
    int least = entries.count() > 0 ? std::numeric_limits<int>::max() : 0;
    int greatest = 0;
    for (int k = 0, end = entries.count(); k < end; ++k) {
      const int column = positions != nullptr ? positions[from[k]] : from[k];
      to[k] = column;
      least = std::min(least, column);
      greatest = std::max(greatest, column);
    }
    entries.leastColumn = least;
    entries.greatestColumn = greatest;
  }

  const SparseRows<Source>& source_;
  AxisChange rows_;
  /// By the source's columns. No positions: each stays.
  std::vector<int> positions_;
  const double* factors_;
  std::vector<double> placedFactors_;
};

/// Grows at its end, and starts at a cache line. Room that is never used costs nothing.
template <class T>
class GrowingArray {
 public:
  using value_type = T;

  /// The memory is taken only when the first value comes.
  explicit GrowingArray(std::size_t expected = 0) : expected_(expected) {}

  T* data() const { return data_.get(); }
  std::size_t size() const { return size_; }
  std::size_t bytes() const { return size_ * sizeof(T); }

  /// The new values, which are not initialised.
  T* append(std::size_t count) {
    if (size_ + count > capacity_) moveTo(std::max(expected_, 2 * (size_ + count)));
    size_ += count;
    return data() + size_ - count;
  }

 private:
  static constexpr std::align_val_t alignment{cacheLineBytes};
  struct Release {
    void operator()(T* values) const { ::operator delete(values, alignment); }
  };

  void moveTo(std::size_t capacity) {
    std::unique_ptr<T, Release> larger(static_cast<T*>(::operator new(capacity * sizeof(T), alignment)));
    preferLargePages(larger.get(), capacity * sizeof(T));
    std::copy_n(data(), size_, larger.get());
    data_ = std::move(larger);
    capacity_ = capacity;
  }

  std::unique_ptr<T, Release> data_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::size_t expected_;
};

/// A SlicedPart while it is built.
template <class Scalar>
struct PartArrays {
  GrowingArray<TileDiagonal> diagonals;
  GrowingArray<Scalar> diagonalValues;
  GrowingArray<std::uint16_t> shortOffsets;
  GrowingArray<std::uint32_t> longOffsets;
  GrowingArray<Scalar> values;
  ProductWork work;

  /// No layout is likely to store more than twice the entries.
  explicit PartArrays(std::size_t entries = 0)
      : diagonals(2 * entries / tileRows),
        diagonalValues(2 * entries),
        shortOffsets(2 * entries),
        longOffsets(2 * entries),
        values(2 * entries) {}
};

}  // namespace epic::detail::EPIC_NODE
