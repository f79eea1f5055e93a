// Depth-first orders of a directed graph. Nothing here recurses, and all is O(nodes + arcs).
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/support/adjacency.hpp"

namespace nestflow {

/// All nodes. The search begins at node 0, and a node's first successor comes first.
std::vector<std::uint32_t> reverse_postorder(const Adjacency& successors);

/// Each node's place in an order of all nodes.
std::vector<std::uint32_t> ranks_in(const std::vector<std::uint32_t>& order);

/// The members of each component, ascending. No arc leads to an earlier component.
Adjacency strongly_connected_components(const Adjacency& successors);

}  // namespace nestflow
