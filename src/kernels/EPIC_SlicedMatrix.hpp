// A compact copy of one rank's rows of a sparse matrix, laid out for vector instructions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "EPIC_KernelPlatform.hpp"

namespace epic::detail {

/// Compressed rows on the host.
template <class Scalar>
struct SparseRows {
  /// One more than there are rows.
  std::vector<std::size_t> starts{0};
  const int* columns = nullptr;
  const Scalar* values = nullptr;

  /// Where each column's entry lies in the vectors that the matrix multiplies. Empty: at its own number.
  std::vector<int> places;
  /// The length of those vectors. All of it must hold finite values.
  int vectorLength = 0;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  int place(std::size_t entry) const { return places.empty() ? columns[entry] : places[columns[entry]]; }
};

/// Factors for the rows and for the places of the columns. Null stands for ones.
struct SparseScaling {
  const double* rows = nullptr;
  const double* columns = nullptr;
};

inline constexpr int sliceRows = 8;
inline constexpr int slicesPerTile = tileRows / sliceRows;

/// The rows of a tile, in one of two forms.
///
/// Where its entries lie on few diagonals, as on a structured grid, it is those diagonals: a product needs no
/// index for each entry and reads the vector in runs. Diagonals with equal values are stored once for each
/// thread.
///
/// Otherwise it is a sliced ELLPACK block (SELL-C-σ, Kreutzer et al., 2014): the rows sorted by length, and
/// each slice of them padded to its longest and stored entry by entry, with 16-bit offsets where they fit.
struct SlicedTile {
  enum class Form : std::uint8_t { Diagonals, ShortSlices, LongSlices };

  /// Into the array of diagonals, short offsets or long offsets.
  std::int64_t firstIndex = 0;
  std::int64_t firstValue = 0;
  Form form = Form::Diagonals;
  int diagonals = 0;
  /// The least and the greatest column. The offsets count from the first; beyond the last lies what the next
  /// tiles of a banded matrix will need.
  int firstColumn = 0;
  int lastColumn = 0;
  /// The entries of one row, summed over the slices before each.
  int sliceStarts[slicesPerTile + 1] = {};
  /// The row of the tile that each row of the slices is.
  std::uint8_t order[tileRows] = {};
};

struct TileDiagonal {
  /// The column that it has in the tile's first row.
  int column;
  /// Its values start at this multiple of tileRows among the diagonal values.
  int values;
};

/// What a kernel sees of a SlicedMatrix.
template <class Scalar>
struct SlicedView {
  const SlicedTile* tiles;
  const TileDiagonal* diagonals;
  const Scalar* diagonalValues;
  const std::uint16_t* shortOffsets;
  const int* longOffsets;
  const Scalar* sliceValues;
  int rows;
};

template <class Scalar>
class SlicedMatrix {
 public:
  SlicedMatrix() = default;

  /// Scales the entries, and only then rounds them. Source is Scalar, or double where Scalar is float.
  template <class Source>
  explicit SlicedMatrix(const SparseRows<Source>& source, SparseScaling scaling = {});

  SlicedView<Scalar> view() const {
    return {tiles_.data(),
            diagonals_.data(),
            diagonalValues_.data(),
            shortOffsets_.data(),
            longOffsets_.data(),
            sliceValues_.data(),
            rows_};
  }

  int rows() const { return rows_; }
  std::size_t entries() const { return entries_; }
  /// The values that a product takes from diagonals and from slices, zeros that pad them included.
  std::size_t valuesOnDiagonals() const { return diagonals_.size() * tileRows; }
  std::size_t valuesInSlices() const { return sliceValues_.size(); }
  /// The memory that it takes, which is what a product reads.
  std::size_t bytes() const {
    return tiles_.size() * sizeof(SlicedTile) + diagonals_.size() * sizeof(TileDiagonal) +
           shortOffsets_.size() * sizeof(std::uint16_t) + longOffsets_.size() * sizeof(int) +
           (diagonalValues_.size() + sliceValues_.size()) * sizeof(Scalar);
  }

 private:
  int rows_ = 0;
  std::size_t entries_ = 0;
  DeviceArray<SlicedTile> tiles_;
  DeviceArray<TileDiagonal> diagonals_;
  DeviceArray<Scalar> diagonalValues_;
  DeviceArray<std::uint16_t> shortOffsets_;
  DeviceArray<int> longOffsets_;
  DeviceArray<Scalar> sliceValues_;
};

}  // namespace epic::detail
