// Which code factors a matrix, and the memory that it takes.
#pragma once

#include "EPIC_Factorization.hpp"

namespace epic::detail {

enum class BackEnd {
  /// EPIC's own.
  Multifrontal,
  Mumps
};

BackEnd chooseBackEnd(const FactorSize& size, int ranks);

/// As Factorization::memory, but in bytes, and for a real matrix.
double peakBytes(const FactorSize& size, const FactorRequest& request, double rows, double entries,
                 int ranks);

}  // namespace epic::detail
