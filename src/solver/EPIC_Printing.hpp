// What the verbosity levels print.
#pragma once

#include <ostream>

#include "AnasaziEPICTypes.hpp"

namespace epic::detail {

void printStep(std::ostream& out, const Anasazi::EPICProgress& progress);
void printSummary(std::ostream& out, const Anasazi::EPICReport& report);
/// A residual may be missing for any pair.
void printPairs(std::ostream& out, const std::vector<double>& values, const std::vector<double>& residuals);

}  // namespace epic::detail
