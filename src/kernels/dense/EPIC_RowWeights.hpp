// A weight for each row, applied to tall columns where they live.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_EntryKernels.hpp"

namespace epic::detail::EPIC_NODE {

/// A weight for each of this rank's rows, or one for all.
struct HostWeights {
  std::vector<double> ofRows;
  double constant = 1;
};

/// Null weights stand for the constant.
template <class Scalar>
struct WeighedColumns {
  ColumnRange<Scalar> columns;
  const double* weights;
  double constant;

  KOKKOS_FUNCTION Scalar at(std::ptrdiff_t row, int j) const {
    return columns.column(j)[row] *
           static_cast<KernelReal<Scalar>>(weights != nullptr ? weights[row] : constant);
  }

  KOKKOS_FUNCTION void operator()(int row, int j) const { columns.column(j)[row] = at(row, j); }
};

template <class Scalar>
struct WeighedSquare {
  WeighedColumns<Scalar> of;

  KOKKOS_FUNCTION double operator()(std::ptrdiff_t row, int j) const {
    const Scalar weighed = of.at(row, j);
    if constexpr (std::is_floating_point_v<Scalar>) {
      return static_cast<double>(weighed) * weighed;
    } else {
      return static_cast<double>(weighed.real()) * weighed.real() +
             static_cast<double>(weighed.imag()) * weighed.imag();
    }
  }
};

/// For a row of two columns: max(|xᵢ|, |yᵢ|), and then its inverse unless it is zero.
template <class Scalar>
struct SizeAndInverse {
  ColumnRange<Scalar> pair;

  KOKKOS_FUNCTION static double sizeOf(const Scalar& entry) {
    const double real = realPart(entry);
    return real < 0 ? -real : real;
  }

  KOKKOS_FUNCTION double operator()(std::ptrdiff_t row, int isInverse) const {
    const double size = Greater::of(sizeOf(pair.column(1)[row]), sizeOf(pair.column(0)[row]));
    return isInverse != 0 && size > 0 ? 1 / size : size;
  }
};

/// The greatest of those sizes, and the inverse of the least that is not zero; 0 where there is none.
template <class Scalar>
std::vector<double> rowExtremes(ColumnRange<Scalar> pair, Workspace<double>& scratch) {
  return reduceColumns<Greater>("EPIC::rowExtremes", pair.rows, 2, SizeAndInverse<Scalar>{pair}, scratch);
}

class RowWeights {
 public:
  RowWeights() = default;
  explicit RowWeights(const HostWeights& host)
      : weights_(toDevice("EPIC::rowWeights", host.ofRows)), constant_(host.constant) {}

  template <class Scalar>
  void scale(ColumnRange<Scalar> columns) const {
    if (constant_ == 1) return;
    forEachEntry("EPIC::scaleRows", columns.rows, columns.count, weighed(columns));
  }

  /// Σ |wᵢxᵢ|² over this rank's rows, for each column.
  template <class Scalar>
  std::vector<double> sumsOfSquares(ColumnRange<Scalar> columns, Workspace<double>& scratch) const {
    return reduceColumns<Add>("EPIC::weighedNorms", columns.rows, columns.count,
                              WeighedSquare<Scalar>{weighed(columns)}, scratch);
  }

 private:
  template <class Scalar>
  WeighedColumns<Scalar> weighed(ColumnRange<Scalar> columns) const {
    return {columns, weights_.size() > 0 ? weights_.data() : nullptr, constant_};
  }

  DeviceArray<double> weights_;
  double constant_ = 1;
};

}  // namespace epic::detail::EPIC_NODE
