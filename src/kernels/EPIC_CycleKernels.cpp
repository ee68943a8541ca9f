#include "EPIC_CycleKernels.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "EPIC_TileProduct.hpp"

#ifdef EPIC_X86_DISPATCH
#include <xmmintrin.h>
#endif

namespace epic::detail {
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
    for (int first = chunk.first; first < chunk.last; first += tileRows) {
      const int rows = std::min(tileRows, source.rows - first);
      float* result = packed + std::ptrdiff_t{first} * Width;
      prefetch(scaling.rows + first + lead, tileRows);
      prefetch(result + lead * Width, tileRows * Width);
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
    }
    for (int j = 0; j < Width; ++j)
      peaksOfChunks[chunk.index][j] = *std::max_element(peaks[j], peaks[j] + tileRows);
  }
};

/// Packs one column, or zeros where it is null, and finds its peak.
struct PackColumn {
  const double* column;
  int rows;
  const double* rowFactors;
  double factor;
  float* packed;
  int width;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row, double& peak) const {
    const double value = column != nullptr && row < rows ? column[row] * rowFactors[row] * factor : 0;
    packed[row * width] = static_cast<float>(value);
    if (value > peak) peak = value;
    if (-value > peak) peak = -value;
  }
};

/// The result goes to `packed`, or where that is null, to `unpacking`.
struct SweepJob {
  Sweep sweep;
  int rows;
  float* packed;
  Unpacking unpacking;
};

template <int Width>
struct HostSweep : SweepJob {
  static constexpr int tileSize = tileRows * Width;

  template <int Bytes>
  EPIC_INLINE void run(RowChunk chunk) const {
    [[maybe_unused]] const FlushSubnormals flush;
    alignas(cacheLineBytes) float sums[tileSize] = {};
    alignas(cacheLineBytes) float result[tileSize];
    for (int first = chunk.first; first < chunk.last; first += tileRows) {
      const std::ptrdiff_t start = std::ptrdiff_t{first} * Width;
      if (sweep.product.values != nullptr) {
        const SlicedTile& tile = sweep.matrix.tiles[first / tileRows];
        prefetch(reinterpret_cast<const char*>(&tile + 4), sizeof(tile));
        if (tile.form == SlicedTile::Form::Diagonals) {
          prefetch(sweep.product.values + (std::ptrdiff_t{tile.lastColumn} + lead) * Width, tileSize);
        }
        TileProduct<float, Width, Bytes>::form(sweep.matrix, tile, sweep.product.values, sums);
      }
      addTerms<WidePack<float, Bytes>>(sums, start, packed != nullptr ? packed + start : result);
      if (packed == nullptr) unpack(result, first);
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

  EPIC_INLINE void unpack(const float* result, int first) const {
    alignas(cacheLineBytes) float tile[Width][tileRows];
    EPIC_SIMD
    for (int i = 0; i < tileRows; ++i) {
      EPIC_UNROLL
      for (int j = 0; j < Width; ++j) tile[j][i] = result[i * Width + j];
    }
    const int count = std::min(tileRows, rows - first);
    const double* rowFactors = unpacking.scaling.rows + first;
    const double kept = unpacking.kept;
    prefetch(rowFactors + lead, tileRows);
    for (int j = 0; j < unpacking.target.count; ++j) {
      double* column = unpacking.target.column(j) + first;
      const double factor = unpacking.scaling.columns[j];
      prefetch(column + lead, tileRows);
      if (kept == 0) {
        EPIC_SIMD
        for (int i = 0; i < count; ++i) column[i] = tile[j][i] * factor * rowFactors[i];
      } else {
        for (int i = 0; i < count; ++i) column[i] = tile[j][i] * factor * rowFactors[i] + kept * column[i];
      }
    }
  }
};

/// A team for each tile, and a thread for each of its values.
struct TeamSweep : SweepJob {
  int width;

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, tileRows * width), [&](int entry) {
      const int j = entry % width;
      int row = entry / width;
      float value = 0;
      if (sweep.product.values != nullptr) {
        const TileRow<float> tileRow{sweep.matrix, sweep.matrix.tiles[team.league_rank()], row};
        value = sweep.product.weight * tileRow.times(sweep.product.values + j, width);
        row = tileRow.row();
      }
      row += team.league_rank() * tileRows;
      const std::ptrdiff_t at = std::ptrdiff_t{row} * width + j;
      if (sweep.first.values != nullptr) value += sweep.first.weight * sweep.first.values[at];
      if (sweep.second.values != nullptr) value += sweep.second.weight * sweep.second.values[at];
      if (packed != nullptr) {
        packed[at] = value;
      } else if (row < rows && j < unpacking.target.count) {
        double& target = unpacking.target.column(j)[row];
        const double scaled = value * unpacking.scaling.columns[j] * unpacking.scaling.rows[row];
        target = unpacking.kept == 0 ? scaled : scaled + unpacking.kept * target;
      }
    });
  }
};

template <template <int> class Kernel, class... Members>
void runAtWidth(const char* label, KernelVariant variant, int width, int rows, const Members&... members) {
  if (width == 1) forEachChunk<float>(label, variant, rows, Kernel<1>{members...});
  if (width == 2) forEachChunk<float>(label, variant, rows, Kernel<2>{members...});
  if (width == 4) forEachChunk<float>(label, variant, rows, Kernel<4>{members...});
  if (width == 8) forEachChunk<float>(label, variant, rows, Kernel<8>{members...});
}

void run(KernelVariant variant, int width, const SweepJob& job) {
  constexpr const char* label = "EPIC::cycle::sweep";
  if (job.rows == 0) return;
  if (variant == KernelVariant::Teams) {
    Kokkos::parallel_for(label, TeamPolicy(tileCount(job.rows), Kokkos::AUTO), TeamSweep{job, width});
  } else {
    runAtWidth<HostSweep>(label, variant, width, job.rows, job);
  }
}

}  // namespace

CycleKernels::Peaks CycleKernels::pack(ColumnRange<const double> source, const PackScaling& scaling,
                                       float* packed) const {
  constexpr const char* label = "EPIC::cycle::pack";
  const int width = packedWidth(source.count);
  Peaks peaks{};
  if (source.rows == 0) return peaks;
  if (variant_ == KernelVariant::Teams) {
    for (int j = 0; j < width; ++j) {
      const double* column = j < source.count ? source.column(j) : nullptr;
      Kokkos::parallel_reduce(
          label, RangePolicy(0, paddedRows(source.rows)),
          PackColumn{column, source.rows, scaling.rows, scaling.columns[j], packed + j, width},
          Kokkos::Max<double>(peaks[j]));
    }
    return peaks;
  }
  std::vector<Peaks> peaksOfChunks(chunkCount());
  runAtWidth<HostPack>(label, variant_, width, source.rows, source, scaling, packed, peaksOfChunks.data());
  for (const Peaks& ofChunk : peaksOfChunks) {
    for (int j = 0; j < width; ++j) peaks[j] = std::max(peaks[j], ofChunk[j]);
  }
  return peaks;
}

void CycleKernels::sweep(int width, const Sweep& sweep, float* result) const {
  run(variant_, width, {sweep, sweep.matrix.rows, result, {}});
}

void CycleKernels::sweep(int width, const Sweep& sweep, const Unpacking& result) const {
  run(variant_, width, {sweep, result.target.rows, nullptr, result});
}

}  // namespace epic::detail
