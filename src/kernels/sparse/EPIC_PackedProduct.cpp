#include "EPIC_PackedProduct.hpp"

#include <algorithm>

#include "EPIC_PackedWidth.hpp"
#include "EPIC_TileProduct.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

template <class Scalar>
struct Job {
  SlicedView<Scalar> matrix;
  ColumnRange<Scalar> x;
  ColumnRange<Scalar> y;
  int vectorLength;
  /// Null where the rows keep their order.
  const int* positions;
  Scalar* input;
  Scalar* output;
};

template <class Scalar>
struct Steps {
  /// How many rows ahead the columns are fetched.
  static constexpr int lead = 2 * tileRows;

  /// The last column fills up the width.
  template <int Width>
  struct Packing : Job<Scalar> {
    template <int Bytes>
    EPIC_INLINE void run(RowChunk chunk) const {
      const Job<Scalar> job = *this;
      const Scalar* columns[Width];
      for (int j = 0; j < Width; ++j) columns[j] = job.x.column(std::min(j, job.x.count - 1));
      const int renumbered = job.positions != nullptr ? paddedRows(job.x.rows) : 0;
      for (int first = chunk.first; first < chunk.last; first += tileRows) {
        for (int j = 0; j < job.x.count; ++j) prefetch(columns[j] + first + lead, tileRows);
        for (int i = first, last = std::min(first + tileRows, job.vectorLength); i < last; ++i) {
          const auto rowOf = [&](int row) {
            return job.input + std::ptrdiff_t{row < renumbered ? job.positions[row] : row} * Width;
          };
          prefetch(rowOf(i + tileRows), 1);
          Scalar* row = rowOf(i);
          EPIC_UNROLL
          for (int j = 0; j < Width; ++j) row[j] = columns[j][i];
        }
      }
    }
  };

  template <int Width>
  struct Product : Job<Scalar> {
    template <int Bytes>
    EPIC_INLINE void run(RowChunk chunk) const {
      const Job<Scalar> job = *this;
      alignas(cacheLineBytes) Scalar tile[tileRows * Width];
      for (int first = chunk.first; first < chunk.last; first += tileRows) {
        if (!job.matrix.pass.takes(job.matrix.tiles[first / tileRows])) continue;
        Scalar* sums = job.positions != nullptr ? job.output + std::ptrdiff_t{first} * Width : tile;
        if (job.positions != nullptr) prefetch(sums + tileRows * Width, tileRows * Width);
        TileProduct<Scalar, Width, Bytes>::form(job.matrix, job.matrix.tiles[first / tileRows], job.input,
                                                sums);
        for (int j = 0; job.positions == nullptr && j < job.y.count; ++j) {
          Scalar* column = job.y.column(j) + first;
          prefetch(column + lead, tileRows);
          EPIC_UNROLL
          for (int i = 0; i < tileRows; ++i) column[i] = tile[i * Width + j];
        }
      }
    }
  };

  template <int Width>
  struct Unpacking : Job<Scalar> {
    template <int Bytes>
    EPIC_INLINE void run(RowChunk chunk) const {
      const Job<Scalar> job = *this;
      Scalar* columns[Width];
      for (int j = 0; j < Width; ++j) columns[j] = job.y.column(std::min(j, job.y.count - 1));
      for (int first = chunk.first; first < chunk.last; first += tileRows) {
        for (int j = 0; j < job.y.count; ++j) prefetch(columns[j] + first + lead, tileRows);
        const int ahead = first + tileRows < chunk.last ? tileRows : 0;
        for (int i = first; i < first + tileRows; ++i) {
          prefetch(job.output + std::ptrdiff_t{job.positions[i + ahead]} * Width, 1);
          const Scalar* row = job.output + std::ptrdiff_t{job.positions[i]} * Width;
          EPIC_UNROLL
          for (int j = Width - 1; j >= 0; --j) columns[j][i] = row[j];
        }
      }
    }
  };
};

// Where rows are short, reading the matrix twice costs less than vectors that take twice the cache.
template <class Scalar>
int widestFor(const SlicedMatrix<Scalar>& matrix) {
  constexpr std::size_t shortRowBytes = 256;
  const bool fillsLine = maxPackedWidth * sizeof(Scalar) >= cacheLineBytes;
  return fillsLine && matrix.work().bytes < shortRowBytes * matrix.rows() ? maxPackedWidth / 2
                                                                          : maxPackedWidth;
}

}  // namespace

template <class Scalar>
PackedProduct<Scalar>::PackedProduct(const SlicedMatrix<Scalar>& matrix, const RowOrder& order,
                                     int vectorLength)
    : widest_(widestFor(matrix)),
      vectorLength_(vectorLength),
      positions_(order.positions()),
      input_(allocateArray<Scalar>("EPIC::PackedProduct::input",
                                   static_cast<std::size_t>(widest_) * vectorLength)),
      output_(allocateArray<Scalar>("EPIC::PackedProduct::output", widest_ * positions_.size())) {}

template <class Scalar>
void PackedProduct<Scalar>::multiply(const SlicedMatrix<Scalar>& matrix, ColumnRange<Scalar> x,
                                     ColumnRange<Scalar> y, KernelVariant variant) {
  using Of = Steps<Scalar>;
  const int* positions = positions_.empty() ? nullptr : positions_.data();
  const int length = filler_ ? paddedRows(x.rows) : vectorLength_;
  for (int first = 0; first < x.count; first += widest_) {
    const int count = std::min(widest_, x.count - first);
    const int width = packedWidth(count);
    Job<Scalar> job{matrix.view(), x.part(first, count), y.part(first, count), length,
                    positions,     input_.data(),        output_.data()};
    runAtWidth<Scalar, Of::template Packing>("EPIC::PackedProduct::pack", variant, width, length, job);
    const auto multiplyTiles = [&](TilePass pass) {
      job.matrix.pass = pass;
      runAtWidth<Scalar, Of::template Product>("EPIC::PackedProduct::multiply", variant, width, y.rows, job);
    };
    filler_ ? filler_(input_.data(), width, std::cref(multiplyTiles)) : multiplyTiles({});
    if (positions == nullptr) continue;
    runAtWidth<Scalar, Of::template Unpacking>("EPIC::PackedProduct::unpack", variant, width, y.rows, job);
  }
}

EPIC_INSTANTIATE_KERNEL_CLASS(PackedProduct);

}  // namespace epic::detail::EPIC_NODE
