// A user's own operator type, which Anasazi knows only through OperatorTraits.
#pragma once

#include <AnasaziOperatorTraits.hpp>
#include <Teuchos_Assert.hpp>
#include <Teuchos_RCP.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

#include "SerialVectors.hpp"
#include "Sparse.hpp"

namespace epic::test {

template <class Scalar>
struct SerialOperator {
  /// y ← op x, for one column.
  std::function<void(const std::vector<Scalar>& x, std::vector<Scalar>& y)> apply;
};

template <class Scalar>
Teuchos::RCP<SerialOperator<Scalar>> serialOperator(const Sparse& matrix) {
  std::vector<Scalar> values;
  values.reserve(matrix.entries.size());
  for (const auto& entry : matrix.entries) values.push_back(narrow<Scalar>(entry.value));
  return Teuchos::rcp(new SerialOperator<Scalar>{[entries = matrix.entries, values](const auto& x, auto& y) {
    std::fill(y.begin(), y.end(), Scalar(0));
    for (std::size_t k = 0; k < values.size(); ++k) y[entries[k].row] += values[k] * x[entries[k].col];
  }});
}

}  // namespace epic::test

template <class Scalar>
class Anasazi::OperatorTraits<Scalar, epic::test::SerialVectors<Scalar>, epic::test::SerialOperator<Scalar>> {
  using MV = epic::test::SerialVectors<Scalar>;

 public:
  static void Apply(const epic::test::SerialOperator<Scalar>& op, const MV& x, MV& y) {
    TEUCHOS_ASSERT(x.cols() == y.cols());
    for (int j = 0; j < x.cols(); ++j) {
      TEUCHOS_ASSERT(&x[j] != &y[j]);
      op.apply(x[j], y[j]);
    }
  }
};
