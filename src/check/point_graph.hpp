// The points of a procedure and the steps between them, for following single paths once a fault is known.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/tree/tree.hpp"

namespace nestflow::check {

class PointGraph {
 public:
  using Node = std::uint32_t;
  /// Along it control performs `action`, then takes `arm` of `test`. Both may be `none`.
  struct Arc {
    Node from = 0;
    Node to = 0;
    Action action = none;
    Action test = none;
    std::uint32_t arm = 0;
  };

  /// O(statements). Nodes are numbered in source order from the entry, 0.
  explicit PointGraph(const Tree& tree);

  Node size() const { return static_cast<Node>(first_out_.size() - 1); }
  Node node(Point point) const;
  std::span<const Arc> arcs() const { return by_source_; }
  std::span<const Arc> arcs_out(Node n) const {
    return arcs().subspan(first_out_[n], first_out_[n + 1] - first_out_[n]);
  }
  std::span<const Arc> arcs_in(Node n) const {
    return std::span(by_target_).subspan(first_in_[n], first_in_[n + 1] - first_in_[n]);
  }

 private:
  std::vector<Node> in_, out_;
  std::vector<Arc> by_source_, by_target_;
  std::vector<std::uint32_t> first_out_, first_in_;
};

/// Bounds all searches in one graph together, so that many warnings do not take quadratic time.
class Allowance {
 public:
  explicit Allowance(const PointGraph& graph) : left_(base + (per_node * graph.size())) {}
  /// False once it is used up.
  bool spend(std::size_t steps = 1) { return (left_ -= static_cast<std::int64_t>(steps)) >= 0; }

 private:
  static constexpr std::int64_t base = 200'000;
  static constexpr std::int64_t per_node = 32;
  std::int64_t left_;
};

}  // namespace nestflow::check
