// An induced graph taken apart cycle by cycle, for maps that can only be applied.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/solver/detail/induced_graph.hpp"

namespace nestflow::detail {

// Lists of numbers, one for each node.
class NodeLists {
 public:
  NodeLists() = default;
  NodeLists(std::uint32_t nodes, const std::vector<std::pair<std::uint32_t, std::uint32_t>>& entries);

  std::span<const std::uint32_t> operator[](std::uint32_t node) const {
    return std::span(items_).subspan(first_[node], first_[node + 1] - first_[node]);
  }

 private:
  std::vector<std::uint32_t> first_, items_;
};

// The nodes in a topological order in which each cycle is contiguous and starts with its head. Removing the
// head of a loop leaves smaller loops, so each gets a loop product of its own.
struct Cycles {
  enum class Shape : std::uint8_t {
    single,
    loop,
    tangle  // its loops nest too deep to be worth taking apart: it is one loop, with the closure product
  };
  struct Step {
    std::uint32_t node;
    std::uint32_t end;  // of the steps that belong to it
    Shape shape;
    std::uint32_t loop = none;  // its number among the loops
  };

  Cycles(const Layout& tree, const InducedGraph& graph);

  std::vector<Step> order;
  std::uint32_t loops = 0;
  std::vector<std::uint32_t> position;  // of each node in `order`
  NodeLists segments;                   // out of each node
  NodeLists predecessors;
};

}  // namespace nestflow::detail
