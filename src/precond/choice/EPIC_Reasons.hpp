// The words for a T, and for why it was chosen.
#pragma once

#include <string>

#include "EPIC_Choice.hpp"

namespace epic::detail {

/// As the report gives it.
std::string nameOf(const Plan& plan);

/// The name with the precision and the shift.
std::string describe(const Plan& plan);
/// What a progress line calls its set-up.
const char* phaseOf(const Plan& plan);

/// A clause.
std::string explain(const Decision& decision, const Situation& situation);

/// To three digits, and whole numbers in full.
std::string figure(double value);

}  // namespace epic::detail
