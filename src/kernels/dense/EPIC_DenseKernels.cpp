#include "EPIC_DenseKernels.hpp"

#include <algorithm>

#include "EPIC_DenseGpuKernels.hpp"
#include "EPIC_DenseHostKernels.hpp"
#include "EPIC_EntryKernels.hpp"
#include "EPIC_PartialResults.hpp"
#include "EPIC_WideCombine.hpp"

namespace epic::detail::EPIC_NODE {

namespace {

/// A thread of a GPU has registers for the sums of a tile of this side, or of a row of three times as many.
template <class Scalar>
constexpr int gpuTileSide = std::is_floating_point_v<Scalar> ? 8 : 4;

template <class Scalar>
std::vector<Scalar> sumOfChunks(const Scalar* parts, int count, std::size_t size) {
  std::vector<Scalar> sums(parts, parts + size);
  for (std::size_t k = size; k < count * size; ++k) sums[k % size] += parts[k];
  return sums;
}

// Columns a multiple of 4096 bytes apart would all compete for the same sets of the cache.
template <class Scalar>
std::ptrdiff_t staggeredStride(std::ptrdiff_t rows) {
  constexpr std::ptrdiff_t perLine = cacheLineBytes / sizeof(Scalar);
  constexpr std::ptrdiff_t sets = 64;
  constexpr std::ptrdiff_t stagger = 9;
  const std::ptrdiff_t lines = (rows + perLine - 1) / perLine;
  return perLine * (lines < sets ? lines + 1 : lines + (sets + stagger - lines % sets) % sets);
}

}  // namespace

template <class Scalar>
TallBlock<Scalar>::TallBlock(const std::string& label, int rows, int ghostRows, int columns) {
  const std::ptrdiff_t stride = staggeredStride<Scalar>(std::ptrdiff_t{paddedRows(rows)} + ghostRows);
  values_ = allocateArray<Scalar>(label, stride * columns);
  all_ = {values_.data(), stride, rows, columns};
  if (usesDevice() || rangeCount(rows) == 1) {
    DenseKernels<Scalar>::clearPadding(all_);
  } else {
    // Each column's padding faults in a large page, so the threads share them.
    runTasks(columns, [&](int j) { DenseKernels<Scalar>::clearPadding(part(j, 1)); });
  }
}

template <class Scalar>
void DenseKernels<Scalar>::reserve(int rows, int columns) {
  if (variant_ != KernelVariant::Gpu) scratch_.reserve(HostCombine<Scalar>::bufferSize(rows, columns));
}

template <class Scalar>
void DenseKernels<Scalar>::combine(Range source, const std::vector<Scalar>& coefficients, Range target) {
  multiply(source, coefficients, target, false);
}

template <class Scalar>
void DenseKernels<Scalar>::subtract(Range source, std::vector<Scalar> coefficients, Range target) {
  for (Scalar& coefficient : coefficients) coefficient = -coefficient;
  multiply(source, coefficients, target, true);
}

template <class Scalar>
void DenseKernels<Scalar>::multiply(Range source, const std::vector<Scalar>& coefficients, Range target,
                                    bool adds) {
  if (target.rows == 0) return;
  if (variant_ == KernelVariant::Gpu) {
    if (target.count <= 4) return multiplyOnGpu<4>(source, coefficients, target, adds);
    if (target.count <= 12) return multiplyOnGpu<12>(source, coefficients, target, adds);
    return multiplyOnGpu<3 * gpuTileSide<Scalar>>(source, coefficients, target, adds);
  }
  Scalar* buffer = nullptr;
  if (overlap(source, target))
    buffer = scratch_.reserve(HostCombine<Scalar>::bufferSize(target.rows, target.count));
  // With fewer columns than this, memory is the limit.
  constexpr int wideTarget = 12;
  if (target.count >= wideTarget) {
    const std::vector<Scalar> panels =
        WideCombine<Scalar>::inPanels(coefficients, source.count, target.count);
    forEachChunk<Number>("EPIC::combine", variant_, target.rows,
                         WideCombine<Scalar>{source, panels.data(), target, adds, buffer});
  } else {
    forEachChunk<Number>("EPIC::combine", variant_, target.rows,
                         HostCombine<Scalar>{source, coefficients.data(), target, adds, buffer});
  }
}

// Panels would overwrite each other's source, so those pass through a buffer, a band of rows at a time.
template <class Scalar>
template <int Width>
void DenseKernels<Scalar>::multiplyOnGpu(Range source, const std::vector<Scalar>& coefficients, Range target,
                                         bool adds) {
  const Scalar* panels = coefficients_.upload(inGpuPanels(coefficients, source.count, target.count, Width));
  const int panelCount = (target.count + Width - 1) / Width;
  const int depth = std::min(panelCount, blockThreads / warpThreads);
  const auto run = [&](Range from, Range to, int rows) {
    launchGrid("EPIC::combine", rows, panelCount, depth, GpuCombine<Scalar, Width>{from, panels, to, adds});
  };
  const int rows = paddedRows(target.rows);
  if (panelCount == 1 || !overlap(source, target)) return run(source, target, rows);

  constexpr int bufferedValues = 1 << 23;
  const int band = std::min(rows, paddedRows(bufferedValues / target.count));
  Range buffer{scratch_.reserve(static_cast<std::size_t>(band) * target.count), band, band, target.count};
  for (int first = 0; first < rows; first += band, source.data += band, target.data += band) {
    buffer.rows = target.rows = std::min(band, rows - first);
    run(source, buffer, buffer.rows);
    launchGrid("EPIC::copy", target.rows, target.count, CopyEntry<Scalar>{buffer.readOnly(), target});
  }
}

template <class Scalar>
std::vector<Scalar> DenseKernels<Scalar>::innerProducts(Range left, const std::vector<Range>& right) {
  std::vector<ColumnStart<Scalar>> columns;
  for (const Range& range : right) {
    for (int j = 0; j < range.count; ++j) columns.push_back({range.column(j)});
  }
  const int count = static_cast<int>(columns.size());
  const std::size_t size = columns.size() * left.count;
  if (left.rows == 0 || size == 0) return std::vector<Scalar>(size, Scalar(0));
  if (variant_ == KernelVariant::Gpu) {
    return count <= 2 ? innerProductsOnGpu<2>(left, columns)
                      : innerProductsOnGpu<gpuTileSide<Scalar>>(left, columns);
  }
  const int chunks = rangeCount(left.rows);
  Scalar* parts = scratch_.reserve(chunks * size);
  forEachChunk<Number>("EPIC::innerProducts", variant_, left.rows,
                       HostInnerProducts<Scalar>{left, columns.data(), count, parts});
  return sumOfChunks(parts, chunks, size);
}

template <class Scalar>
template <int Width>
std::vector<Scalar> DenseKernels<Scalar>::innerProductsOnGpu(Range left,
                                                             const std::vector<ColumnStart<Scalar>>& right) {
  using Kernel = GpuInnerProducts<Scalar, gpuTileSide<Scalar>, Width>;
  // The registers of its sums leave room for no more.
  constexpr double shareOfThreads = 0.25;
  const int count = static_cast<int>(right.size());
  const int tiles = Kernel::tileCount(left.count, count);
  const int parts = partCount(left.rows, tiles, shareOfThreads);
  const std::size_t size = right.size() * left.count;
  Scalar* sums = scratch_.reserve(parts * size);
  launchGrid("EPIC::innerProducts", parts, tiles, std::min(tiles, blockThreads / warpThreads),
             Kernel{left, columns_.upload(right), count, parts, sums});
  return joinedParts<Add>(sums, parts, size);
}

template <class Scalar>
std::vector<KernelReal<Scalar>> DenseKernels<Scalar>::formResiduals(Range ax, Range mx,
                                                                    const std::vector<Number>& values,
                                                                    Number scale) {
  std::vector<Number> squares(2 * values.size(), 0);
  if (ax.rows == 0) return squares;

  const std::vector<Scalar> shifts(values.begin(), values.end());
  const bool isGpu = variant_ == KernelVariant::Gpu;
  const int count = isGpu ? partCount(ax.rows, ax.count, 1) : rangeCount(ax.rows);
  Scalar* parts = scratch_.reserve(count * squares.size());
  if (isGpu) {
    launchGrid("EPIC::formResiduals", count, ax.count,
               GpuResiduals<Scalar>{ax, mx, coefficients_.upload(shifts), Scalar(scale), count, parts});
  } else {
    forEachChunk<Number>("EPIC::formResiduals", variant_, ax.rows,
                         HostResiduals<Scalar>{ax, mx, shifts.data(), Scalar(scale), parts});
  }
  const std::vector<Scalar> sums =
      isGpu ? joinedParts<Add>(parts, count, squares.size()) : sumOfChunks(parts, count, squares.size());
  std::transform(sums.begin(), sums.end(), squares.begin(), [](const Scalar& sum) { return realPart(sum); });
  return squares;
}

template <class Scalar>
void DenseKernels<Scalar>::randomize(Range target, std::uint64_t seed, const RowNumbers& numbers) {
  const std::int64_t* listed = numbers.listed.size() > 0 ? numbers.listed.data() : nullptr;
  forEachEntry("EPIC::randomize", target.rows, target.count,
               RandomizeEntry<Scalar>{target, seed, numbers.first, listed});
  clearPadding(target);
}

template <class Scalar>
void DenseKernels<Scalar>::copy(ColumnRange<const Scalar> source, Range target) {
  forEachEntry("EPIC::copy", target.rows, target.count, CopyEntry<Scalar>{source, target});
}

template <class Scalar>
void DenseKernels<Scalar>::clearPadding(Range target) {
  const Range padding{target.data + target.rows, target.stride, paddedRows(target.rows) - target.rows,
                      target.count};
  forEachEntry("EPIC::clearPadding", padding.rows, padding.count, ClearEntry<Scalar>{padding});
}

EPIC_INSTANTIATE_KERNEL_CLASS(TallBlock);
EPIC_INSTANTIATE_KERNEL_CLASS(DenseKernels);

}  // namespace epic::detail::EPIC_NODE
