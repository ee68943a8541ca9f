#include "EPIC_CycleKernels.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "EPIC_CycleGpuKernels.hpp"
#include "kernels/dense/EPIC_PartialResults.hpp"
#include "kernels/sparse/EPIC_TileProduct.hpp"

#ifdef EPIC_X86_DISPATCH
#include <xmmintrin.h>
#endif

namespace epic::detail::EPIC_NODE {
namespace {

/// Subnormal numbers, as in the far field of a localised vector, are slow on x86 and mean nothing here.
class FlushSubnormals {
#ifdef EPIC_X86_DISPATCH
 public:
  FlushSubnormals() {
    _mm_setcsr(saved_ | flushResults | flushOperands);
  }
  ~FlushSubnormals() {
    _mm_setcsr(saved_);
  }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  static constexpr unsigned flushResults = 0x8000;
  static constexpr unsigned flushOperands = 0x0040;
  unsigned saved_ = _mm_getcsr();
#endif
};

/// How many rows ahead the CPU kernels fetch their vectors.
constexpr int lead = 2 * tileRows;

/// Calls visit(i, its packed row) for each row i of the tile from `first` on, and fetches those of the next.
template <int Width, class Value, class Visit>
EPIC_INLINE void forEachPlacedRow(const int* positions, int first, RowChunk chunk, Value* packed,
                                  const Visit& visit) {
  const int next = first + tileRows < chunk.last ? first + tileRows : first;
  for (int i = 0; i < tileRows; ++i) {
    prefetch(packed + std::ptrdiff_t{positions[next + i]} * Width, 1);
    visit(i, packed + std::ptrdiff_t{positions[first + i]} * Width);
  }
}

template <int Width>
struct HostPack {
  ColumnRange<const double> source;
  PackScaling scaling;
  float* packed;
  CycleKernels::Peaks* peaksOfChunks;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    [[maybe_unused]] const FlushSubnormals flush;
    alignas(cacheLineBytes) double peaks[Width][tileRows] = {};
    alignas(cacheLineBytes) float tile[Width][tileRows] = {};
    alignas(cacheLineBytes) float unplaced[tileRows * Width];
    for (int first = chunk.first; first < chunk.last; first += tileRows) {
      const int rows = std::min(tileRows, source.rows - first);
      float* result = scaling.positions != nullptr ? unplaced : packed + std::ptrdiff_t{first} * Width;
      prefetch(scaling.rows + first + lead, tileRows);
      if (scaling.positions == nullptr) prefetch(result + lead * Width, tileRows * Width);
      for (int j = 0; j < source.count; ++j) {
        const double* column = source.column(j) + first;
        const double* rowFactors = scaling.rows + first;
        const double factor = scaling.columns[j];
        prefetch(column + lead, tileRows);
        EPIC_SIMD
        for (int i = 0; i < rows; ++i) {
          const double value = column[i] * rowFactors[i] * factor;
          const double size = std::abs(value);
          peaks[j][i] = peaks[j][i] > size ? peaks[j][i] : size;
          tile[j][i] = static_cast<float>(value);
        }
        if (rows < tileRows) std::fill(tile[j] + rows, tile[j] + tileRows, 0.0F);
      }
      EPIC_SIMD
      for (int i = 0; i < tileRows; ++i) {
        EPIC_UNROLL
        for (int j = 0; j < Width; ++j) result[i * Width + j] = tile[j][i];
      }
      if (scaling.positions == nullptr) continue;
      forEachPlacedRow<Width>(scaling.positions, first, chunk, packed, [&](int i, float* row) {
        std::memcpy(row, unplaced + i * Width, sizeof(float) * Width);
      });
    }
    for (int j = 0; j < Width; ++j)
      peaksOfChunks[chunk.index][j] = *std::max_element(peaks[j], peaks[j] + tileRows);
  }
};

/// The packed rows of the tile from `first` on go to their columns.
template <int Width>
EPIC_INLINE void unpackTile(const float* packed, int first, const Unpacking& output) {
  alignas(cacheLineBytes) float tile[Width][tileRows];
  EPIC_SIMD
  for (int i = 0; i < tileRows; ++i) {
    EPIC_UNROLL
    for (int j = 0; j < Width; ++j) tile[j][i] = packed[i * Width + j];
  }
  const int count = std::min(tileRows, output.target.rows - first);
  const double* rowFactors = output.scaling.rows + first;
  const double kept = output.kept;
  prefetch(rowFactors + lead, tileRows);
  for (int j = 0; j < output.target.count; ++j) {
    double* column = output.target.column(j) + first;
    const double factor = output.scaling.columns[j];
    prefetch(column + lead, tileRows);
    if (kept == 0) {
      EPIC_SIMD
      for (int i = 0; i < count; ++i) column[i] = tile[j][i] * factor * rowFactors[i];
    } else {
      for (int i = 0; i < count; ++i) column[i] = tile[j][i] * factor * rowFactors[i] + kept * column[i];
    }
  }
}

template <int Width>
struct HostUnpack {
  const float* packed;
  Unpacking output;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    alignas(cacheLineBytes) float gathered[tileRows * Width];
    for (int first = chunk.first; first < chunk.last; first += tileRows) {
      const float* tile = packed + std::ptrdiff_t{first} * Width;
      if (output.scaling.positions != nullptr) {
        forEachPlacedRow<Width>(output.scaling.positions, first, chunk, packed, [&](int i, const float* row) {
          std::memcpy(gathered + i * Width, row, sizeof(float) * Width);
        });
        tile = gathered;
      }
      unpackTile<Width>(tile, first, output);
    }
  }
};

template <int Width>
struct HostSweep {
  static constexpr int tileSize = tileRows * Width;

  Sweep sweep;
  float* packed;
  /// If there is one, it takes the result in place of `packed`. Its rows keep their order.
  const Unpacking* output;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    [[maybe_unused]] const FlushSubnormals flush;
    alignas(cacheLineBytes) float sums[tileSize];
    for (int first = chunk.first; first < chunk.last; first += tileRows) {
      const std::ptrdiff_t start = std::ptrdiff_t{first} * Width;
      const SlicedTile& tile = sweep.matrix.tiles[first / tileRows];
      prefetch(reinterpret_cast<const char*>(&tile + 4), sizeof(tile));
      if (!sweep.matrix.pass.takes(tile)) continue;
      if (tile.form == SlicedTile::Form::Diagonals) {
        prefetch(sweep.product.values + (std::ptrdiff_t{tile.lastColumn} + lead) * Width, tileSize);
      }
      TileProduct<float, Width, Bytes>::form(sweep.matrix, tile, sweep.product.values, sums);
      addTerms<WidePack<float, Bytes>>(sums, start, output != nullptr ? sums : packed + start);
      if (output != nullptr) unpackTile<Width>(sums, first, *output);
    }
  }

 private:
  template <class P>
  EPIC_INLINE void addTerms(const float* sums, std::ptrdiff_t start, float* result) const {
    const Sweep terms = sweep;
    for (int i = 0; i < tileSize; i += P::lanes) {
      P value = P::load(sums + i).times(terms.product.weight);
      add(terms.first, start + i, value);
      add(terms.second, start + i, value);
      add(terms.third, start + i, value);
      prefetch(result + i + lead * Width, 1);
      value.store(result + i);
    }
  }

  template <class P>
  EPIC_INLINE static void add(const Term& term, std::ptrdiff_t at, P& sum) {
    if (term.values == nullptr) return;
    prefetch(term.values + at + lead * Width, 1);
    sum.addProduct(P::load(term.values + at), term.weight);
  }
};

}  // namespace

CycleKernels::Peaks CycleKernels::pack(ColumnRange<const double> source, const PackScaling& scaling,
                                       float* packed, bool findsPeaks) const {
  constexpr const char* label = "EPIC::cycle::pack";
  const int width = packedWidth(source.count);
  Peaks peaks{};
  if (source.rows == 0) return peaks;
  if (variant_ == KernelVariant::Gpu) {
    const int count = partCount(source.rows, 1, 1);
    double* parts = peaksOfParts_.reserve(static_cast<std::size_t>(count) * width);
    atWidth(width, [&](auto fixed) {
      launchGrid(label, count, 1, GpuPack<decltype(fixed)::value>{source, scaling, packed, count, parts});
    });
    if (findsPeaks) std::copy_n(joinedParts<Greater>(parts, count, width).begin(), width, peaks.begin());
    return peaks;
  }
  std::vector<Peaks> peaksOfChunks(rangeCount(source.rows));
  runAtWidth<float, HostPack>(label, variant_, width, source.rows, source, scaling, packed,
                              peaksOfChunks.data());
  for (const Peaks& ofChunk : peaksOfChunks) {
    for (int j = 0; j < width; ++j) peaks[j] = std::max(peaks[j], ofChunk[j]);
  }
  return peaks;
}

void CycleKernels::sweep(int width, const Sweep& sweep, float* result, const Unpacking* output) const {
  constexpr const char* label = "EPIC::cycle::sweep";
  const int rows = sweep.matrix.rows;
  if (rows == 0) return;
  const Unpacking* fused = output != nullptr && output->scaling.positions == nullptr ? output : nullptr;
  if (variant_ == KernelVariant::Gpu) {
    atWidth(width, [&](auto fixed) { sweepOnGpu<decltype(fixed)::value>(label, sweep, result, fused); });
  } else {
    runAtWidth<float, HostSweep>(label, variant_, width, rows, sweep, result, fused);
  }
  if (output != fused && sweep.matrix.pass.kind != TilePass::Kind::Interior) unpack(width, result, *output);
}

void CycleKernels::unpack(int width, const float* packed, const Unpacking& output) const {
  constexpr const char* label = "EPIC::cycle::unpack";
  if (variant_ == KernelVariant::Gpu) {
    atWidth(width, [&](auto fixed) {
      launchGrid(label, output.target.rows, 1, GpuUnpack<decltype(fixed)::value>{packed, output});
    });
  } else {
    runAtWidth<float, HostUnpack>(label, variant_, width, output.target.rows, packed, output);
  }
}

}  // namespace epic::detail::EPIC_NODE
