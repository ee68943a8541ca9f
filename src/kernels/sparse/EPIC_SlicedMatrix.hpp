// A compact copy of one rank's rows of a sparse matrix, laid out for vector instructions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "EPIC_RowOrder.hpp"
#include "EPIC_SparseRows.hpp"
#include "kernels/EPIC_KernelPlatform.hpp"

namespace epic::detail::EPIC_NODE {

/// What becomes of the rows of a matrix, or of the places of its columns, as it is copied.
struct AxisChange {
  /// By the old numbers. Null stands for ones.
  const double* factors = nullptr;
  const RowOrder* order = nullptr;

  bool renumbers() const { return order != nullptr && order->renumbers(); }
};

/// A GPU would solve the problem in less time than the search for a better order takes.
inline RowOrder orderForKernels(const SparsePattern& pattern) {
  return usesDevice() ? RowOrder() : findLocalOrder(pattern);
}

inline constexpr int sliceRows = 8;
inline constexpr int slicesPerTile = tileRows / sliceRows;
inline constexpr int maxTails = sliceRows - 1;
/// The low bits of a coded entry, which pick its value from the tile's table. The others are its offset.
inline constexpr unsigned codeBits = 8;
inline constexpr unsigned codeCount = 1U << codeBits;
/// A product looks so far ahead among the long offsets, and fetches those rows of the vector.
inline constexpr int offsetLead = 128;

/// Adjacent rows that share one list of offsets.
struct RowGroup {
  /// Three sums for each index leave the product waiting for the values alone.
  static constexpr int maxHeight = 3;

  int height = 1;
  /// Each row has the first one's values, one column further on than the row above, as in a mass matrix that
  /// couples only like directions. Otherwise the rows have the same columns, and values of their own.
  bool repeats = false;

  KOKKOS_FUNCTION int valuesPerOffset() const { return repeats ? 1 : height; }
  std::uint8_t toByte() const { return static_cast<std::uint8_t>(2 * height + (repeats ? 1 : 0)); }
  KOKKOS_FUNCTION static RowGroup fromByte(std::uint8_t byte) { return {byte / 2, byte % 2 == 1}; }
};

/// The rows of a tile, in one of three layouts.
///
/// Diagonals: where the entries lie on few of them, as on a structured grid. A product needs no index for
/// each entry and reads the vector in runs. Diagonals with equal values are stored once for each thread.
///
/// Groups: where adjacent rows are alike, as the unknowns of a node are. Each RowGroup has the number of its
/// pairs of offsets, then those offsets, and its values offset by offset.
///
/// Slices: otherwise, as sliced ELLPACK (SELL-C-σ, Kreutzer et al., 2014). The rows are sorted by length, and
/// each slice of them is padded to one length and stored entry by entry. What the few longest rows have
/// beyond that are their tails, each folded into a slice of its own.
struct SlicedTile {
  enum class Form : std::uint8_t { Diagonals, Groups, Slices };
  /// Of 16 bits, of 32 bits, or of 32 bits with a code, where the tile has few distinct values.
  enum class Offsets : std::uint8_t { Short, Long, Coded };

  /// Into its part's diagonals, short offsets or long offsets, and into its values.
  std::int64_t firstIndex = 0;
  std::int64_t firstValue = 0;
  int part = 0;
  Form form = Form::Diagonals;
  Offsets offsets = Offsets::Short;
  /// Of diagonals, groups or tails.
  int count = 0;
  /// The offsets count from the first column: long ones from 0 where they can, so that a product may look
  /// ahead into the next tile. Beyond the greatest column lies what the next tiles of a banded matrix will
  /// need.
  int firstColumn = 0;
  int lastColumn = 0;
  /// The entries of one row, summed over the slices before each. The tails follow the slices.
  int sliceStarts[slicesPerTile + maxTails + 1] = {};
  /// The row of the tile that each row of the slices is, or else the groups.
  std::uint8_t order[tileRows] = {};
};

struct alignas(8) TileDiagonal {
  /// The column that it has in the tile's first row.
  int column;
  /// Its values start at this multiple of tileRows among the diagonal values.
  int values;
};

/// The arrays of the tiles that one thread has built.
template <class Scalar>
struct SlicedPart {
  const TileDiagonal* diagonals;
  const Scalar* diagonalValues;
  const std::uint16_t* shortOffsets;
  const std::uint32_t* longOffsets;
  const Scalar* values;
};

/// One thread's entries of a long row. The pieces of a row take its entries in turn, so their loads coalesce.
struct alignas(16) RowPiece {
  std::int64_t first;
  int count;
  int apart;
};

/// On a GPU, the rows that are too long for one thread are empty in their tiles, and lie here.
template <class Scalar>
struct LongRowsView {
  /// The most columns in one product.
  static constexpr int widest = 8;

  int pieceCount = 0;
  const RowPiece* pieces = nullptr;
  /// For each padded row, and one more.
  const int* firstPieces = nullptr;
  const int* columns = nullptr;
  const Scalar* values = nullptr;
  /// Room for the products of the pieces.
  Scalar* sums = nullptr;
};

/// The tiles that one pass of a product on the host takes.
struct TilePass {
  enum class Kind { All, Interior, Boundary };

  Kind kind = Kind::All;
  int firstGhost = 0;

  bool takes(const SlicedTile& tile) const {
    // The zeros that fill up a diagonal reach at most a tile beyond the last entry.
    return kind == Kind::All || (tile.lastColumn + tileRows <= firstGhost) == (kind == Kind::Interior);
  }
};

/// What a kernel sees of a SlicedMatrix.
template <class Scalar>
struct SlicedView {
  const SlicedTile* tiles;
  const SlicedPart<Scalar>* parts;
  int rows;
  LongRowsView<Scalar> longRows;
  TilePass pass;
};

/// What a product with one column does, zeros that pad included.
struct ProductWork {
  std::size_t valuesOnDiagonals = 0;
  std::size_t valuesInGroups = 0;
  std::size_t valuesInSlices = 0;
  /// The memory that the matrix takes, which is what a product reads.
  std::size_t bytes = 0;
};

template <class Scalar>
class LongRowStore;

template <class Scalar>
class SlicedMatrix {
 public:
  SlicedMatrix() = default;

  /// Scales the entries, and only then rounds them. Source is Scalar, or double where Scalar is float. The
  /// variants for a CPU share one layout, and that for a GPU has its own.
  template <class Source>
  explicit SlicedMatrix(const SparseRows<Source>& source, AxisChange rows = {}, AxisChange columns = {},
                        KernelVariant variant = fastestVariant());

  SlicedView<Scalar> view(TilePass pass = {}) const {
    return {tiles_.data(), parts_.data(), rows_, longRows_, pass};
  }

  int rows() const { return rows_; }
  const ProductWork& work() const { return work_; }

 private:
  /// The array where the kernels can read it, which on the host is where it was built.
  template <class Array>
  const typename Array::value_type* keep(Array& array);
  template <class T>
  T* keepOnDevice(std::size_t size);
  void keepLongRows(const std::vector<LongRowStore<Scalar>>& stores, int longest);

  int rows_ = 0;
  ProductWork work_;
  DeviceArray<SlicedTile> tiles_;
  DeviceArray<SlicedPart<Scalar>> parts_;
  LongRowsView<Scalar> longRows_;
  std::vector<std::shared_ptr<const void>> arrays_;
};

}  // namespace epic::detail::EPIC_NODE
