// A small set of nodes that cuts a graph in two, by the multilevel method: coarsen, cut, and refine on the
// way back with the moves of Fiduccia and Mattheyses.
#pragma once

#include <cstdint>
#include <vector>

#include "EPIC_WeightedGraph.hpp"

namespace epic::detail {

enum Side : std::uint8_t { Left, Right, Separator };

/// No edge joins Left to Right. Either may be empty, as in a clique. The same graph gives the same answer.
std::vector<Side> findSeparator(const WeightedGraph& graph);

}  // namespace epic::detail
