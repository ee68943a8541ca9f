// Which mode of the last solve each new one continues.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "EPIC_Hooks.hpp"
#include "solver/subspace/EPIC_Operators.hpp"

namespace epic::detail {

template <class Scalar>
struct ModeTracking {
  /// For each new mode: the earlier one or −1, and the factor that makes their overlap positive.
  std::vector<int> predecessors;
  std::vector<Scalar> phases;
};

/// XᴴMY, with the columns of X scaled to unit mass. `both` holds Y, and after it room for some columns of X.
template <class Scalar>
Matrix<Scalar> massOverlaps(BlockAlgebra<Scalar>& algebra, const VectorSource& x, Columns both, int chunk) {
  const int modes = both.count - chunk;
  Operators<Scalar> operators(algebra, 0);
  const OwnedBlock<Scalar> weighted(algebra, chunk, "EPIC::modes times M");
  Matrix<Scalar> overlaps(x.columns, modes);
  for (int first = 0; first < x.columns; first += chunk) {
    const int count = std::min(chunk, x.columns - first);
    x.load(first, both.part(modes, count));
    operators.apply(Operand::M, both.part(modes, count), weighted.head(count));
    const Matrix<Scalar> products = algebra.innerProducts(both.head(modes + count), {weighted.head(count)});
    for (int i = 0; i < count; ++i) {
      const Real<Scalar> length = std::sqrt(std::abs(products(modes + i, i)));
      for (int j = 0; j < modes; ++j) overlaps(first + i, j) = conjugate(products(j, i)) / length;
    }
  }
  return overlaps;
}

/// `overlaps` is XᴴMY for the earlier modes X and the new ones Y, all of unit mass. The largest are matched
/// first.
template <class Scalar>
ModeTracking<Scalar> trackModes(const Matrix<Scalar>& overlaps) {
  // Two modes that veer mix by 45° at most, which leaves 0.7.
  constexpr double leastOverlap = 0.5;
  const auto size = [&](std::size_t entry) { return std::abs(overlaps.data()[entry]); };
  std::vector<std::size_t> entries;
  for (std::size_t entry = 0; entry < overlaps.size(); ++entry) {
    if (size(entry) >= leastOverlap) entries.push_back(entry);
  }
  std::stable_sort(entries.begin(), entries.end(), [&](auto a, auto b) { return size(a) > size(b); });

  ModeTracking<Scalar> tracking{std::vector<int>(overlaps.cols(), -1),
                                std::vector<Scalar>(overlaps.cols(), 1)};
  std::vector<bool> isTaken(overlaps.rows());
  for (const std::size_t entry : entries) {
    const std::size_t earlier = entry % overlaps.rows();
    const std::size_t mode = entry / overlaps.rows();
    if (isTaken[earlier] || tracking.predecessors[mode] >= 0) continue;
    isTaken[earlier] = true;
    tracking.predecessors[mode] = static_cast<int>(earlier);
    tracking.phases[mode] = conjugate(overlaps.data()[entry]) / size(entry);
  }
  return tracking;
}

/// Returns the predecessors in X of the modes Y, and hands those over with their phases.
template <class Scalar>
std::vector<int> followModes(BlockAlgebra<Scalar>& algebra, const VectorSource& x, const VectorSource& y,
                             const std::function<void(Columns)>& use) {
  constexpr int chunk = 8;
  const OwnedBlock<Scalar> both(algebra, y.columns + chunk, "EPIC::modes");
  y.load(0, both.head(y.columns));
  const ModeTracking<Scalar> tracking =
      trackModes(massOverlaps(algebra, x, both.head(y.columns + chunk), chunk));
  Matrix<Scalar> phase(1, 1);
  for (int j = 0; j < y.columns; ++j) {
    phase(0, 0) = tracking.phases[j];
    algebra.combine(both.part(j, 1), phase, both.part(j, 1));
  }
  use(both.head(y.columns));
  return tracking.predecessors;
}

}  // namespace epic::detail
