// An induced graph taken apart cycle by cycle, for maps that can only be applied.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/solver/detail/induced_graph.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::detail {

// Bourdoncle's order: a topological one in which each cycle is contiguous and starts with its head. Removing
// the head of a loop leaves smaller loops, so each gets a loop product of its own.
struct WeakTopologicalOrder {
  enum class Shape : std::uint8_t {
    single,
    loop,
    component  // strongly connected, and nested too deep to take apart: it is iterated as a whole
  };
  struct Step {
    std::uint32_t node;
    std::uint32_t end;  // of the steps that belong to it
    Shape shape;
    std::uint32_t loop = none;  // its number among the loops
  };

  WeakTopologicalOrder(const Layout& tree, const InducedGraph& graph);

  std::vector<Step> steps;
  std::uint32_t loops = 0;
  std::vector<std::uint32_t> position;  // of each node in `steps`
  Adjacency segments;                   // out of each node
  Adjacency predecessors;
};

}  // namespace nestflow::detail
