// Refuses a run that cannot fit, before it takes the memory.
#pragma once

#include <Teuchos_ParameterList.hpp>

#include <cstdint>
#include <string>

namespace epic::cli {

struct RunSize {
  std::int64_t rows = 0;
  /// Of A and M together.
  double entries = 0;
  int nev = 0;
  int ranks = 1;
};

/// Throws std::invalid_argument if even the least that the run needs is more than a rank's `freeBytes`.
void requireMemory(const std::string& problem, const RunSize& size, const Teuchos::ParameterList& list,
                   double freeBytes);

}  // namespace epic::cli
