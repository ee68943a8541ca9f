// Loads the problem and solves it. The rest of the command knows no Tpetra matrix or vector.
#pragma once

#include "EPIC_Collective.hpp"
#include "EPIC_ProgressLine.hpp"
#include "EPIC_Result.hpp"

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

#include <functional>
#include <string>

namespace epic::cli {

struct Solution {
  Result result;
  /// Collective, and given a path. Empty when the solve left no vectors.
  std::function<void(const std::string&)> writeVectors;
  std::function<void(const std::string&)> writeLeftVectors;
  std::function<void(const std::string&)> writeModeShapes;
};

/// Collective. Once the problem is loaded, a stop signal ends the solve and not the process.
Solution solve(const Options& options, Teuchos::ParameterList list, const Teuchos::RCP<const Comm>& comm,
               ProgressLine& progress);

/// The name of the Kokkos execution space that Tpetra runs on.
std::string executionSpace();

}  // namespace epic::cli
