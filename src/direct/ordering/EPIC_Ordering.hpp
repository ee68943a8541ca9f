// Orders of elimination that keep a factor small. Each throws std::bad_alloc if memory runs out.
#pragma once

#include <vector>

#include "EPIC_NodeGraph.hpp"
#include "direct/symbolic/EPIC_EliminationTree.hpp"

namespace epic::detail {

/// Minimum degree, or nested dissection where that repays the time to find it.
EliminationTree chooseOrdering(const NodeGraph& graph);

}  // namespace epic::detail
