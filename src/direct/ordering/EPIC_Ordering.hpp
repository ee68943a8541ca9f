// Orders of elimination that keep a factor small. Each throws std::bad_alloc if memory runs out.
#pragma once

#include <vector>

#include "EPIC_NodeGraph.hpp"
#include "direct/EPIC_Ranks.hpp"
#include "direct/symbolic/EPIC_EliminationTree.hpp"

namespace epic::detail {

/// Minimum degree, or nested dissection where that repays the time to find it. Collective: the root has the
/// graph and gets the tree, and the others give an empty graph.
EliminationTree chooseOrdering(const NodeGraph& graph, const Ranks& ranks);

}  // namespace epic::detail
