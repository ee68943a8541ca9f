// Nested dissection on ranks and threads: a separator is eliminated after the two halves that it parts.
#pragma once

#include <vector>

#include "EPIC_NodeGraph.hpp"
#include "direct/EPIC_Ranks.hpp"

namespace epic::detail {

/// Collective. The root has the graph, and gets the node that is eliminated k-th. That is the same on any
/// number of ranks and threads.
std::vector<int> nestedDissection(const NodeGraph& graph, const Ranks& ranks);

}  // namespace epic::detail
