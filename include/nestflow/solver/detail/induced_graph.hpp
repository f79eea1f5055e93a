// The induced graph of a region (Rosen §3, §6).
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow::detail {

// Its nodes are the region's slots: the own points of its jump-bearing statements, and its labels. Parts
// with no label between them share one segment, and the jumps in those parts are further arcs.
struct InducedGraph {
  InducedGraph(const Layout& tree, const Region& region);

  std::uint32_t size() const { return static_cast<std::uint32_t>(owners.size()); }
  bool holds(Slot slot) const { return slot - first < size(); }

  Slot first;                       // the slot of node 0, which is entering the region; node 1 is leaving it
  std::vector<Segment> segments;    // between nodes
  std::vector<Statement> owners;    // the statement that each node belongs to
  std::vector<Statement> expanded;  // the jump-bearing statements
};

}  // namespace nestflow::detail
