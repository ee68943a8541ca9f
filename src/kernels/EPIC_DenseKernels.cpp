#include "EPIC_DenseKernels.hpp"

#include <algorithm>

#include "EPIC_DenseHostKernels.hpp"
#include "EPIC_DenseTeamKernels.hpp"
#include "EPIC_WideCombine.hpp"

namespace epic::detail::EPIC_NODE {

namespace {

// Enough teams to fill a GPU, unless their partial sums would take much memory.
int reductionTeams(int rows, std::size_t entries) {
  constexpr std::size_t maxTeams = 512;
  constexpr std::size_t maxPartialSums = std::size_t{1} << 21U;
  const auto affordable = static_cast<int>(std::clamp<std::size_t>(maxPartialSums / entries, 1, maxTeams));
  return std::min(affordable, (rows + teamBandRows - 1) / teamBandRows);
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
  DenseKernels<Scalar>::clearPadding(all_);
}

template <class Scalar>
void DenseKernels<Scalar>::reserve(int rows, int columns) {
  if (variant_ != KernelVariant::Teams) scratch_.reserve(HostCombine<Scalar>::bufferSize(rows, columns));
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
  if (variant_ == KernelVariant::Teams) {
    TeamCombine<Scalar>{source, coefficients_.upload(coefficients), target, adds}.launch();
    return;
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

template <class Scalar>
std::vector<Scalar> DenseKernels<Scalar>::innerProducts(Range left, const std::vector<Range>& right) {
  std::vector<ColumnStart<Scalar>> columns;
  for (const Range& range : right) {
    for (int j = 0; j < range.count; ++j) columns.push_back({range.column(j)});
  }
  const int count = static_cast<int>(columns.size());
  const std::size_t size = columns.size() * left.count;
  if (left.rows == 0 || size == 0) return std::vector<Scalar>(size, Scalar(0));

  const bool teams = variant_ == KernelVariant::Teams;
  const int partCount = teams ? reductionTeams(left.rows, size) : chunkCount();
  Scalar* parts = scratch_.reserve(partCount * size);
  if (teams) {
    Kokkos::parallel_for("EPIC::innerProducts", warpTeams(partCount),
                         TeamInnerProducts<Scalar>{left, columns_.upload(columns), count, parts});
  } else {
    forEachChunk<Number>("EPIC::innerProducts", variant_, left.rows,
                         HostInnerProducts<Scalar>{left, columns.data(), count, parts});
  }
  return sumOfParts(parts, partCount, size);
}

template <class Scalar>
std::vector<KernelReal<Scalar>> DenseKernels<Scalar>::formResiduals(Range ax, Range mx,
                                                                    const std::vector<Number>& values,
                                                                    Number scale) {
  std::vector<Number> squares(2 * values.size(), 0);
  if (ax.rows == 0) return squares;

  const std::vector<Scalar> shifts(values.begin(), values.end());
  const bool teams = variant_ == KernelVariant::Teams;
  const int partCount = teams ? reductionTeams(ax.rows, squares.size()) : chunkCount();
  Scalar* parts = scratch_.reserve(partCount * squares.size());
  if (teams) {
    Kokkos::parallel_for("EPIC::formResiduals", warpTeams(partCount),
                         TeamResiduals<Scalar>{ax, mx, coefficients_.upload(shifts), Scalar(scale), parts});
  } else {
    forEachChunk<Number>("EPIC::formResiduals", variant_, ax.rows,
                         HostResiduals<Scalar>{ax, mx, shifts.data(), Scalar(scale), parts});
  }
  const std::vector<Scalar> sums = sumOfParts(parts, partCount, squares.size());
  std::transform(sums.begin(), sums.end(), squares.begin(), [](const Scalar& sum) { return realPart(sum); });
  return squares;
}

template <class Scalar>
std::vector<Scalar> DenseKernels<Scalar>::sumOfParts(Scalar* parts, int count, std::size_t size) {
  const auto entries = static_cast<std::ptrdiff_t>(size);
  if (count > 1) {
    Kokkos::parallel_for("EPIC::sumOfParts", RangePolicy(0, entries),
                         SumParts<Scalar>{parts, count, entries});
  }
  std::vector<Scalar> sums(size);
  copyToHost(parts, size, sums.data());
  return sums;
}

template <class Scalar>
void DenseKernels<Scalar>::randomize(Range target, std::uint64_t seed, const RowNumbers& numbers) {
  const std::int64_t* listed = numbers.listed.size() > 0 ? numbers.listed.data() : nullptr;
  for (int j = 0; j < target.count; ++j) {
    const std::uint64_t columnSeed = splitMix(splitMix(seed, 0), j);
    Kokkos::parallel_for("EPIC::randomize", RangePolicy(0, target.rows),
                         RandomizeColumn<Scalar>{target.column(j), columnSeed, numbers.first, listed});
  }
  clearPadding(target);
}

template <class Scalar>
void DenseKernels<Scalar>::copy(ColumnRange<const Scalar> source, Range target) {
  for (int j = 0; j < target.count; ++j) {
    Kokkos::parallel_for("EPIC::copy", RangePolicy(0, target.rows),
                         CopyColumn<Scalar>{source.column(j), target.column(j)});
  }
}

template <class Scalar>
void DenseKernels<Scalar>::clearPadding(Range target) {
  if (target.rows == paddedRows(target.rows)) return;
  Kokkos::parallel_for("EPIC::clearPadding", RangePolicy(0, target.count), ClearPadding<Scalar>{target});
}

EPIC_INSTANTIATE_KERNEL_CLASS(TallBlock);
EPIC_INSTANTIATE_KERNEL_CLASS(DenseKernels);

}  // namespace epic::detail::EPIC_NODE
