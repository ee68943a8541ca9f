#include "EPIC_SparseOperator.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "EPIC_BlockProduct.hpp"

namespace epic::detail::EPIC_NODE {
namespace {

template <class T>
double magnitude(T value) {
  return std::abs(value);
}
template <class T>
double magnitude(Kokkos::complex<T> value) {
  return std::hypot(value.real(), value.imag());
}

// The arithmetic for an entry and a column is measured against reading a value from memory.
template <class Scalar>
double productCost(const SlicedMatrix<Scalar>& matrix, bool isPacked, bool isRenumbered) {
  constexpr double typicalWidth = 4;
  constexpr double onDiagonal = 0.2;
  constexpr double inGroup = 0.1;
  const double inSlice = isPacked ? 0.6 : 1;
  // x and y, and each packed vector written and read.
  const double passes = 2 + (isPacked ? 2 : 0) + (isRenumbered ? 2 : 0);
  const ProductWork& work = matrix.work();
  const double values = passes * matrix.rows() + onDiagonal * static_cast<double>(work.valuesOnDiagonals) +
                        inGroup * static_cast<double>(work.valuesInGroups) +
                        inSlice * static_cast<double>(work.valuesInSlices);
  return typicalWidth * values * sizeof(Scalar) + static_cast<double>(work.bytes);
}

}  // namespace

template <class Scalar>
SparseOperator<Scalar>::SparseOperator(const SparseRows<Scalar>& rows, const HaloPlan& plan) {
  constexpr int rowsPerFewGhosts = 8;
  constexpr int negligibleGhosts = 1000;
  const auto overRanks = [&](Teuchos::EReductionType how, int own) {
    int all = own;
    Teuchos::reduceAll(*plan.comm, how, 1, &own, &all);
    return all;
  };
  packsGhosts_ =
      !usesDevice() &&
      overRanks(Teuchos::REDUCE_MAX, plan.ghostRows() - rows.rows() / rowsPerFewGhosts) > negligibleGhosts;
  const RowOrder order = orderForKernels(rows);
  matrix_ = SlicedMatrix<Scalar>(rows, {nullptr, &order}, {nullptr, &order});
  isRenumbered_ = order.renumbers();
  // Packing a row costs about as much as so many entries that lie anywhere.
  constexpr std::size_t entriesPerPacking = 2;
  const std::size_t scattered = matrix_.work().valuesInGroups + matrix_.work().valuesInSlices;
  if (packsGhosts_ || isRenumbered_ || (!usesDevice() && scattered > entriesPerPacking * rows.rows())) {
    packed_.emplace(matrix_, order, rows.vectorLength);
  }
  halo_ = Halo<Scalar>(packsGhosts_ ? reordered(plan, order) : plan);
  if (packsGhosts_) {
    const auto fill = [this](Scalar* values, int width, const std::function<void(TilePass)>& multiply) {
      halo_.fillGhostsDuring({values, width, 1, width}, multiply);
    };
    packed_->takeGhostsFrom(fill, overRanks(Teuchos::REDUCE_MIN, packed_->widest()));
  }
  const double cost = productCost<Scalar>(matrix_, packed_.has_value(), isRenumbered_);
  Teuchos::reduceAll(*plan.comm, Teuchos::REDUCE_SUM, 1, &cost, &cost_);
}

template <class Scalar>
void SparseOperator<Scalar>::apply(ColumnRange<Scalar> x, ColumnRange<Scalar> y) {
  const StridedColumns<Scalar> columns{x.data, 1, x.stride, x.count};
  if (packed_ && (x.count > 1 || isRenumbered_ || packsGhosts_)) {
    if (!packsGhosts_) halo_.fillGhosts(columns);
    packed_->multiply(matrix_, x, y, variant_);
  } else {
    halo_.fillGhostsDuring(columns, [&](TilePass pass) { multiplyBlock(matrix_, x, y, variant_, pass); });
  }
}

std::vector<double> withGhosts(std::vector<double> owned, const HaloPlan& plan) {
  owned.resize(paddedRows(plan.ownedRows) + plan.ghostRows(), 0);
  if (plan.sources.empty() && plan.destinations.empty()) return owned;
  const DeviceArray<double> values = toDevice("EPIC::withGhosts", owned);
  Halo<double>(plan).fillGhosts({values.data(), 1, 0, 1});
  copyToHost(values.data(), values.size(), owned.data());
  return owned;
}

// A semidefinite matrix has mᵢᵢ ≥ 0 and |mᵢⱼ| ≤ √(mᵢᵢ mⱼⱼ). Sums that should cancel in assembly leave errors
// in proportion to the largest entry, so each diagonal entry gets that much slack.
template <class Scalar>
IndefiniteEntry findIndefiniteEntry(const SparseRows<Scalar>& rows, const HaloPlan& plan) {
  constexpr double fileRounding = 1e-5;
  constexpr double assemblyRounding = 100 * std::numeric_limits<KernelReal<Scalar>>::epsilon();
  const auto diagonal = withGhosts(diagonalOf(rows), plan);
  const double localLargest =
      greatestOver(diagonal.size(), 0.0, [&](std::ptrdiff_t i) { return diagonal[i]; });
  double largest = 0;
  Teuchos::reduceAll(*plan.comm, Teuchos::REDUCE_MAX, 1, &localLargest, &largest);
  const double slack = assemblyRounding * largest;

  for (int row = 0; row < rows.rows(); ++row) {
    if (diagonal[row] < -slack) return {row, true, diagonal[row]};
  }
  const auto roots =
      tabulate(diagonal.size(), [&](int i) { return std::sqrt(std::abs(diagonal[i]) + slack); });
  const auto firstIn = [&](IndexRange range) -> IndefiniteEntry {
    for (auto row = static_cast<int>(range.first); row < range.last; ++row) {
      for (std::size_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
        const double size = magnitude(rows.values[k]);
        const int column = rows.place(k);
        const bool tooLarge = size > (1 + fileRounding) * roots[row] * roots[column];
        if (tooLarge && column != row && std::isfinite(size)) return {row, false, size};
      }
    }
    return {};
  };
  for (const IndefiniteEntry& found : mapRanges(rows.rows(), firstIn)) {
    if (found.row >= 0) return found;
  }
  return {};
}

EPIC_INSTANTIATE_KERNEL_CLASS(SparseOperator);
template IndefiniteEntry findIndefiniteEntry(const SparseRows<float>&, const HaloPlan&);
template IndefiniteEntry findIndefiniteEntry(const SparseRows<double>&, const HaloPlan&);
template IndefiniteEntry findIndefiniteEntry(const SparseRows<Kokkos::complex<float>>&, const HaloPlan&);
template IndefiniteEntry findIndefiniteEntry(const SparseRows<Kokkos::complex<double>>&, const HaloPlan&);

}  // namespace epic::detail::EPIC_NODE
