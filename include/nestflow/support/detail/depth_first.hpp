// Depth-first search without recursion, in memory that can serve one graph after another.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::detail {

class DepthFirstSearch {
 public:
  // Forgets all that was reached.
  void reset(std::uint32_t nodes);
  // Returns the nodes that it newly reaches, in postorder. It follows a node's last successor first.
  std::span<const std::uint32_t> search(const Adjacency& successors, std::uint32_t root);

  // `none` for a node that is not reached.
  std::uint32_t preorder(std::uint32_t node) const { return preorder_[node]; }
  std::span<const std::uint32_t> postorder() const { return {postorder_.data(), reached_}; }

 private:
  struct Frame {
    std::uint32_t node;
    const std::uint32_t *first, *end;  // the successors that are not tried yet
  };

  std::vector<std::uint32_t> preorder_, postorder_;
  std::vector<Frame> path_;
  std::uint32_t reached_ = 0;
};

}  // namespace nestflow::detail
