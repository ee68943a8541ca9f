// The files that a run writes.
#pragma once

#include "EPIC_Solve.hpp"

namespace epic::cli {

/// Collective. Throws unless every output can be written, and none would replace an input or another output.
/// The vectors may replace the start.
void checkOutputs(const Options& options, const Comm& comm);

/// A sentence for each output whose name promises a format that it will not get.
std::vector<std::string> misleadingNames(const Options& options);

/// Collective. Tries every output even if one fails, and then throws with all the causes.
void writeOutputs(const Options& options, const Solution& solution, const Comm& comm);

}  // namespace epic::cli
