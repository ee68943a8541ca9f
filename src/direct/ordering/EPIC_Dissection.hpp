// Nested dissection on the host's threads: a separator is eliminated after the two halves that it parts.
#pragma once

#include <vector>

#include "EPIC_NodeGraph.hpp"

namespace epic::detail {

/// The node that is eliminated k-th. It is the same on any number of threads.
std::vector<int> nestedDissection(const NodeGraph& graph);

}  // namespace epic::detail
