// The GPU shape of the dense kernels: neighbouring threads take neighbouring rows, so that loads coalesce.
#pragma once

#include <cstddef>
#include <cstdint>

#include "EPIC_KernelPlatform.hpp"
#include "EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// Teams whose threads are as wide as a warp.
inline TeamPolicy warpTeams(int teams) {
  return {teams, Kokkos::AUTO, runsOnHost ? 1 : 32};
}

/// One team for each tile. It forms the whole tile in scratch memory first, so the target may be the source.
template <class Scalar>
struct TeamCombine {
  using Scratch = Kokkos::View<Scalar*, ExecutionSpace::scratch_memory_space, Kokkos::MemoryUnmanaged>;

  ColumnRange<Scalar> source;
  const Scalar* coefficients;
  ColumnRange<Scalar> target;
  bool adds;
  int scratchLevel = 0;

  void launch() {
    constexpr std::size_t fastScratchBytes = 16384;
    const std::size_t bytes = Scratch::shmem_size(static_cast<std::size_t>(tileRows) * target.count);
    scratchLevel = bytes <= fastScratchBytes ? 0 : 1;
    TeamPolicy policy(tileCount(target.rows), Kokkos::AUTO);
    Kokkos::parallel_for("EPIC::combine", policy.set_scratch_size(scratchLevel, Kokkos::PerTeam(bytes)),
                         *this);
  }

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const int first = team.league_rank() * tileRows;
    const int entries = tileRows * target.count;
    const Scratch sums(team.team_scratch(scratchLevel), entries);
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, entries), [&](int entry) {
      const int row = first + entry % tileRows;
      const int j = entry / tileRows;
      Scalar sum = adds ? target.column(j)[row] : Scalar(0);
      for (int i = 0; i < source.count; ++i)
        sum += source.column(i)[row] * coefficients[j * source.count + i];
      sums(entry) = sum;
    });
    team.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, entries), [&](int entry) {
      target.column(entry / tileRows)[first + entry % tileRows] = sums(entry);
    });
  }
};

/// The rows that a team sums at a time. The teams take such bands in turn.
inline constexpr int teamBandRows = 512;

/// Each team's part of leftᴴ · right: a warp for each entry, its lanes across the rows.
template <class Scalar>
struct TeamInnerProducts {
  ColumnRange<Scalar> left;
  const ColumnStart<Scalar>* right;
  int rightCount;
  Scalar* parts;

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const int entries = left.count * rightCount;
    Scalar* sums = parts + static_cast<std::ptrdiff_t>(team.league_rank()) * entries;
    const int start = team.league_rank() * teamBandRows;
    for (int first = start; first < left.rows; first += team.league_size() * teamBandRows) {
      const int rows = left.rows - first < teamBandRows ? left.rows - first : teamBandRows;
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, entries), [&](int entry) {
        const Scalar* a = left.column(entry / rightCount) + first;
        const Scalar* b = right[entry % rightCount].data + first;
        Scalar sum(0);
        Kokkos::parallel_reduce(
            Kokkos::ThreadVectorRange(team, rows),
            [&](int row, Scalar& partial) { partial += conjugateOf(a[row]) * b[row]; }, sum);
        Kokkos::single(Kokkos::PerThread(team), [&] {
          Scalar& total = sums[entry % rightCount * left.count + entry / rightCount];
          total = first == start ? sum : total + sum;
        });
      });
    }
  }
};

/// ax −= mx · diag(values), and each team's part of the squared norms: a warp for each norm.
template <class Scalar>
struct TeamResiduals {
  ColumnRange<Scalar> ax;
  ColumnRange<Scalar> mx;
  const Scalar* values;
  Scalar scale;
  Scalar* parts;

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const int entries = 2 * ax.count;
    Scalar* sums = parts + static_cast<std::ptrdiff_t>(team.league_rank()) * entries;
    const int start = team.league_rank() * teamBandRows;
    for (int first = start; first < ax.rows; first += team.league_size() * teamBandRows) {
      const int rows = ax.rows - first < teamBandRows ? ax.rows - first : teamBandRows;
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, entries), [&](int entry) {
        const int j = entry / 2;
        Scalar* residuals = ax.column(j) + first;
        const Scalar* masses = mx.column(j) + first;
        Scalar sum(0);
        Kokkos::parallel_reduce(
            Kokkos::ThreadVectorRange(team, rows),
            [&](int row, Scalar& partial) {
              if (entry % 2 == 0) residuals[row] -= values[j] * masses[row];
              const Scalar scaled = scale * (entry % 2 == 0 ? residuals[row] : masses[row]);
              partial += conjugateOf(scaled) * scaled;
            },
            sum);
        Kokkos::single(Kokkos::PerThread(team),
                       [&] { sums[entry] = first == start ? sum : sums[entry] + sum; });
      });
    }
  }
};

/// Adds all parts to the first, in their order.
template <class Scalar>
struct SumParts {
  Scalar* parts;
  int count;
  std::ptrdiff_t size;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t entry) const {
    for (int part = 1; part < count; ++part) parts[entry] += parts[part * size + entry];
  }
};

template <class Scalar>
struct CopyColumn {
  const Scalar* source;
  Scalar* target;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row) const { target[row] = source[row]; }
};

template <class Scalar>
struct ClearPadding {
  ColumnRange<Scalar> target;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t j) const {
    Scalar* column = target.column(static_cast<int>(j));
    for (int row = target.rows; row < paddedRows(target.rows); ++row) column[row] = Scalar(0);
  }
};

/// SplitMix64 (Steele, Lea and Flood, 2014), whose n-th number needs none of those before it.
KOKKOS_INLINE_FUNCTION std::uint64_t splitMix(std::uint64_t seed, std::uint64_t n) {
  std::uint64_t bits = seed + (n + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

template <class Scalar>
struct RandomizeColumn {
  Scalar* target;
  std::uint64_t seed;
  std::int64_t firstNumber;
  const std::int64_t* numbers;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row) const {
    const std::int64_t number = numbers != nullptr ? numbers[row] : firstNumber + row;
    const std::uint64_t bits = splitMix(seed, static_cast<std::uint64_t>(number));
    if constexpr (std::is_floating_point_v<Scalar>) {
      target[row] = uniform(bits);
    } else {
      target[row] = Scalar(uniform(bits), uniform(bits >> 32U));
    }
  }

  /// From the lowest 24 bits, which single precision holds exactly.
  KOKKOS_FUNCTION static KernelReal<Scalar> uniform(std::uint64_t bits) {
    using Number = KernelReal<Scalar>;
    return static_cast<Number>(static_cast<int>(bits & 0xffffffU) - 0x800000) / Number(0x800000);
  }
};

}  // namespace epic::detail::EPIC_NODE
