// The Backend of ManagerRun.hpp for the tests' own vector type.
#pragma once

#include <vector>

#include "ManagerRun.hpp"
#include "SerialOperator.hpp"

namespace epic::test {

template <class S>
struct SerialBackend {
  using Scalar = S;
  using MV = SerialVectors<Scalar>;
  using OP = SerialOperator<Scalar>;

  explicit SerialBackend(const Task& /*task*/) {}

  static Teuchos::RCP<MV> vectors(const Dense& values) { return Teuchos::rcp(new MV(values)); }
  static Dense gather(const MV& x) { return toDense(x); }
  static Teuchos::RCP<const OP> assembled(const Sparse& matrix) { return serialOperator<Scalar>(matrix); }

  static Teuchos::RCP<const OP> matrixFree(const Action& action) {
    return Teuchos::rcp(new OP{[action](const std::vector<Scalar>& x, std::vector<Scalar>& y) {
      Dense column(static_cast<int>(x.size()), 1);
      std::copy(x.begin(), x.end(), column.data());
      y = MV(action(column))[0];
    }});
  }
};

/// Kept apart from EPIC's drivers, so that a change to the library does not compile LOBPCG again.
std::vector<Driver> serialLobpcgDrivers();

}  // namespace epic::test
