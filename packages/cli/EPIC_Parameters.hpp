// The solver's parameter list: the flags over the file over the driver's defaults.
#pragma once

#include "EPIC_Collective.hpp"
#include "EPIC_Options.hpp"
#include "EPIC_SolverList.hpp"

#include <Teuchos_ParameterList.hpp>

#include <string>
#include <vector>

namespace epic::cli {

inline constexpr const char* intervalLowKey = "Interval Lower Bound";

using driver::preconditionerSublist;

/// Collective. A wrong value throws. So does an unknown key in a flag; one in the file only gets a warning,
/// since files are shared between solvers.
Teuchos::ParameterList makeParameters(const Options& options, const Comm& comm,
                                      std::vector<std::string>& warnings);

/// Adds the library's defaults too. As a parameter file, the text gives the same run.
std::string formatParameters(Teuchos::ParameterList list, ParameterFormat format);

}  // namespace epic::cli
