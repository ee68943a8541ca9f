// A test matrix with its Factorization, and the matrices that several of the tests use.
#pragma once

#include <algorithm>
#include <random>
#include <utility>
#include <vector>

#include "DistributedRows.hpp"
#include "Graphs.hpp"

namespace epic::test {

using detail::FactorOutcome;
using detail::FactorRequest;
using Purpose = FactorRequest::Purpose;
using Status = FactorOutcome::Status;

template <class Scalar = double>
struct Factored {
  explicit Factored(Sparse whole, const FactorRequest& request = {}, Layout layout = Layout::Even,
                    const CommPointer& comm = world())
      : matrix(std::move(whole)),
        rows(matrix, layout, comm),
        factorization(rows.numbering),
        outcome(factorization.factor(rows, request)) {}

  double error(int columns = 3, const std::vector<double>& units = {}) {
    if (outcome.status != Status::Done) return std::numeric_limits<double>::infinity();
    const auto solve = [&](int count, Scalar* block, std::size_t stride) {
      factorization.solve(count, block, stride, block, stride);
    };
    return solveError(matrix, rows, columns, solve, units);
  }

  Sparse matrix;
  DistributedRows<Scalar> rows;
  detail::Factorization<Scalar> factorization;
  FactorOutcome outcome;
};

inline Sparse shifted(const Sparse& matrix, double shift) {
  return matrix + (-shift) * identity(matrix.order);
}

inline long long countBelow(const std::vector<double>& values, double shift) {
  return std::count_if(values.begin(), values.end(), [&](double value) { return value < shift; });
}

/// Spread evenly in their logarithms.
inline std::vector<double> randomUnits(int order, double decades) {
  std::mt19937 generator(3);
  std::uniform_real_distribution<double> exponent(-decades / 2, decades / 2);
  std::vector<double> units(order);
  for (double& unit : units) unit = std::pow(10.0, exponent(generator));
  return units;
}

/// The same problem for unknowns that are so many times as large.
inline Sparse inUnits(Sparse matrix, const std::vector<double>& units) {
  for (Sparse::Entry& entry : matrix.entries) entry.value /= units[entry.row] * units[entry.col];
  return matrix;
}

/// UAUᴴ for a diagonal unitary U: complex, with the same eigenvalues.
inline Sparse withPhases(Sparse matrix) {
  for (Sparse::Entry& entry : matrix.entries) entry.value *= std::polar(1.0, 0.37 * (entry.row - entry.col));
  return matrix;
}

/// [A Bᵀ; B cI], where each row of B ties two unknowns together. It has one negative value more for each.
inline Sparse withMultipliers(const Sparse& matrix, int multipliers, double corner) {
  Sparse result{matrix.order + multipliers, matrix.entries};
  for (int k = 0; k < multipliers; ++k) {
    const int row = matrix.order + k;
    result.entries.insert(
        result.entries.end(),
        {{row, row, corner}, {row, 2 * k, 1}, {2 * k, row, 1}, {row, 2 * k + 1, -1}, {2 * k + 1, row, -1}});
  }
  return result;
}

}  // namespace epic::test
