// The solver's parameter list: the defaults that every front shares, and the checks on what a user adds.
#pragma once

#include "support/EPIC_ParameterTable.hpp"

#include <Teuchos_ParameterList.hpp>

#include <string>
#include <vector>

namespace epic::driver {

inline constexpr const char* toleranceKey = "Convergence Tolerance";
inline constexpr const char* floorKey = "Accept Rounding Floor";
inline constexpr const char* preconditionerSublist = "Automatic Preconditioner";

/// Null if the table has no such key.
const detail::Parameter* findKey(const detail::ParameterTable& table, const std::string& key);

/// The library's defaults are LOBPCG's. These need no knowledge of the problem's units or difficulty.
Teuchos::ParameterList defaultParameters();

/// Checks every value, and removes the unknown keys with a sentence for each. Where no known key is close,
/// the sentence points to `whereKeysAre`.
std::vector<std::string> conform(Teuchos::ParameterList& list, const std::string& whereKeysAre);

/// A layer that states a tolerance does not inherit leave to loosen it.
void overlay(Teuchos::ParameterList& list, const Teuchos::ParameterList& layer);

/// Warnings come with the report. At a higher verbosity rank 0 writes to standard error as it goes.
void directLibraryOutput(Teuchos::ParameterList& list, int rank);

}  // namespace epic::driver
