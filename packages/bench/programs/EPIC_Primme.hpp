// PRIMME on one rank, around whatever applies A, M and T.
#pragma once

#include "EPIC_Harness.hpp"

namespace epic::bench {

using ColumnOperator = std::function<void(double* x, double* y)>;

struct ColumnOperators {
  ColumnOperator a;
  /// Empty for M = I.
  ColumnOperator m;
  ColumnOperator t;
};

/// Solves, stops the running meter and saves the result.
void finishWithPrimme(const Request& request, ColumnOperators operators, Meter& meter);

}  // namespace epic::bench
