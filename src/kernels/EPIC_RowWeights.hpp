// A weight for each row, applied to tall columns where they live.
#pragma once

#include <cstddef>
#include <vector>

#include "EPIC_TallBlock.hpp"

namespace epic::detail::EPIC_NODE {

/// A weight for each of this rank's rows, or one for all.
struct HostWeights {
  std::vector<double> ofRows;
  double constant = 1;
};

/// Null weights stand for the constant.
template <class Scalar>
struct WeighedColumn {
  Scalar* column;
  const double* weights;
  double constant;

  KOKKOS_FUNCTION double weight(std::ptrdiff_t row) const {
    return weights != nullptr ? weights[row] : constant;
  }

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row) const {
    column[row] *= static_cast<KernelReal<Scalar>>(weight(row));
  }
};

template <class Scalar>
struct WeighedSquares {
  WeighedColumn<Scalar> of;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row, double& sum) const {
    const Scalar weighed = of.column[row] * static_cast<KernelReal<Scalar>>(of.weight(row));
    if constexpr (std::is_floating_point_v<Scalar>) {
      sum += static_cast<double>(weighed) * weighed;
    } else {
      sum += static_cast<double>(weighed.real()) * weighed.real() +
             static_cast<double>(weighed.imag()) * weighed.imag();
    }
  }
};

/// The extremes of max(|xᵢ|, |yᵢ|) over the rows, with zeros left out of the least.
template <class Scalar>
struct RowExtremes {
  ColumnRange<Scalar> pair;
  bool findsLeast;

  KOKKOS_FUNCTION static double sizeOf(const Scalar& entry) {
    const double real = realPart(entry);
    return real < 0 ? -real : real;
  }

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t row, double& greatest) const {
    const double first = sizeOf(pair.column(0)[row]);
    const double second = sizeOf(pair.column(1)[row]);
    const double size = first > second ? first : second;
    const double key = findsLeast && size > 0 ? 1 / size : size;
    if (key > greatest) greatest = key;
  }

  /// The greatest, or the inverse of the least; 0 where there is none.
  double find() const {
    double greatest = 0;
    Kokkos::parallel_reduce("EPIC::rowExtremes", RangePolicy(0, pair.rows), *this,
                            Kokkos::Max<double>(greatest));
    return greatest > 0 ? greatest : 0;
  }
};

class RowWeights {
 public:
  RowWeights() = default;
  explicit RowWeights(const HostWeights& host)
      : weights_(toDevice("EPIC::rowWeights", host.ofRows)), constant_(host.constant) {}

  template <class Scalar>
  void scale(ColumnRange<Scalar> columns) const {
    if (constant_ == 1) return;
    for (int j = 0; j < columns.count; ++j) {
      Kokkos::parallel_for("EPIC::scaleRows", RangePolicy(0, columns.rows), at(columns, j));
    }
  }

  /// Σ |wᵢxᵢ|² over this rank's rows of one column.
  template <class Scalar>
  double sumOfSquares(ColumnRange<Scalar> columns, int j) const {
    double sum = 0;
    Kokkos::parallel_reduce("EPIC::weighedNorm", RangePolicy(0, columns.rows),
                            WeighedSquares<Scalar>{at(columns, j)}, sum);
    return sum;
  }

 private:
  template <class Scalar>
  WeighedColumn<Scalar> at(ColumnRange<Scalar> columns, int j) const {
    return {columns.column(j), weights_.size() > 0 ? weights_.data() : nullptr, constant_};
  }

  DeviceArray<double> weights_;
  double constant_ = 1;
};

}  // namespace epic::detail::EPIC_NODE
