// A procedure's flow graph as pictures and traces show it.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/graph/detail/graph_layout.hpp"

namespace nestflow {

struct BlockGraph {
  /// An action, and the points of its statement that lie around it.
  using Step = detail::Step;

  struct Block {
    /// From 1, in source order. With single statements, the blocks that have one come first, so that they get
    /// the textbooks' labels.
    std::uint32_t number = 0;
    /// Only those that textbooks give a node.
    std::vector<Step> steps{};
    bool entry = false, exit = false, reached = false;
  };
  struct Arc {
    std::uint32_t from = 0, to = 0;
    Action test = none;
    std::uint32_t arm = 0;
    /// It goes against the reverse postorder.
    bool retreats = false;
  };

  /// Basic blocks, or one elementary statement to a block. O(statements log statements).
  explicit BlockGraph(const Tree& tree, bool single_statements = false);

  std::vector<Block> blocks;
  std::vector<Arc> arcs;
  /// Every step, in source order.
  std::vector<Step> steps;
};

}  // namespace nestflow
