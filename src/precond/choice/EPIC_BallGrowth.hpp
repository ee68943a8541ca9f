// How fast a matrix's graph spreads out, which tells surfaces from solids from expanders.
#pragma once

#include <Teuchos_Comm.hpp>

#include <functional>

#include "support/EPIC_CsrRows.hpp"

namespace epic::detail {

/// The mean of |B(2r)| / |B(r)| around a few rows, each at its first ball that is not tiny; zero if there is
/// none. The balls cross the ranks, as one rank's part of an expander is no expander. Collective.
double ballGrowth(const CsrPattern& a, const std::function<long long(int)>& globalColumn,
                  const Teuchos::Comm<int>& comm);

}  // namespace epic::detail
