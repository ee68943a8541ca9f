// A test matrix as the direct solver takes it: consecutive rows on each rank.
#pragma once

#include <Teuchos_DefaultComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <vector>

#include "Sparse.hpp"
#include "direct/EPIC_Factorization.hpp"
#include "direct/EPIC_Ranks.hpp"
#include "support/EPIC_Scalar.hpp"

namespace epic::test {

using CommPointer = Teuchos::RCP<const Teuchos::Comm<int>>;

inline CommPointer world() {
  return Teuchos::DefaultComm<int>::getComm();
}

inline detail::Ranks alone() {
  return {Teuchos::rcp(new Teuchos::SerialComm<int>), 0};
}

enum class Layout { Even, AllOnLastRank };

template <class Scalar>
Scalar narrowed(Complex value) {
  if constexpr (detail::isComplex<Scalar>) {
    return Scalar(value);
  } else {
    return static_cast<Scalar>(value.real());
  }
}

template <class Scalar = double>
class DistributedRows : public detail::CsrRows<Scalar> {
 public:
  explicit DistributedRows(const Sparse& matrix, Layout layout = Layout::Even,
                           const CommPointer& comm = world())
      : numbering{comm, {}} {
    const auto firstOf = [&](int rank) {
      return layout == Layout::Even || rank == comm->getSize() ? matrix.order * rank / comm->getSize() : 0;
    };
    first = firstOf(comm->getRank());
    const int count = firstOf(comm->getRank() + 1) - first;
    std::vector<std::map<int, Complex>> own(count);
    std::map<int, int> local;
    const auto localColumn = [&](int global) {
      const auto [place, isNew] = local.emplace(global, local.size());
      if (isNew) numbering.globalColumns.push_back(global);
      return place->second;
    };
    for (int i = 0; i < count; ++i) {
      localColumn(first + i);
      own[i][first + i] = 0;
    }
    for (const Sparse::Entry& entry : matrix.entries) {
      if (entry.row >= first && entry.row < first + count) own[entry.row - first][entry.col] += entry.value;
    }
    for (const auto& row : own) {
      for (const auto& [global, entry] : row) {
        columns_.push_back(localColumn(global));
        values_.push_back(narrowed<Scalar>(entry));
      }
      this->start.push_back(columns_.size());
    }
    this->column = columns_.data();
    this->value = values_.data();
  }
  DistributedRows(const DistributedRows&) = delete;
  DistributedRows& operator=(const DistributedRows&) = delete;

  detail::RowNumbering numbering;
  int first = 0;

 private:
  std::vector<int> columns_;
  std::vector<Scalar> values_;
};

/// The largest error in this rank's rows when solve(columns, block, stride) finds a known X in place. Row i
/// of X is of the size units[i], if they are given, and its error is measured in that.
template <class Scalar, class Solve>
double solveError(const Sparse& matrix, const DistributedRows<Scalar>& rows, int columns, const Solve& solve,
                  std::vector<double> units = {}) {
  units.resize(matrix.order, 1);
  Dense x(matrix.order, columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < matrix.order; ++i) {
      x(i, j) =
          Complex(std::sin(1 + 0.7 * i + j), detail::isComplex<Scalar> ? std::cos(i - j) : 0) * units[i];
    }
  }
  const Dense b = matrix * x;
  const std::size_t stride = rows.rows() + 3;
  std::vector<Scalar> block(stride * columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows.rows(); ++i) block[j * stride + i] = narrowed<Scalar>(b(rows.first + i, j));
  }
  solve(columns, block.data(), stride);
  double largest = 0;
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows.rows(); ++i) {
      const double error =
          std::abs(Complex(block[j * stride + i]) - x(rows.first + i, j)) / units[rows.first + i];
      largest = std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(largest, error);
    }
  }
  return largest;
}

}  // namespace epic::test
