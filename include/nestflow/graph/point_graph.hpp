// A procedure's flow graph with one action to an edge, for following paths.
#pragma once

#include <cstdint>
#include <ranges>
#include <span>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/graph/detail/graph_layout.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow {

/// O(statements) to make.
class PointGraph {
 public:
  using Node = std::uint32_t;
  using Step = detail::Step;

  /// Either a step of a statement, or an arc that may take one arm of a test.
  struct Edge {
    Node from = 0;
    Node to = 0;
    /// Its statement is `none` on an arc.
    Step step{none};
    Action test = none;
    std::uint32_t arm = 0;

    /// The ends, as an analysis in this direction passes them.
    Node source(Direction direction) const { return direction == Direction::forward ? from : to; }
    Node sink(Direction direction) const { return direction == Direction::forward ? to : from; }
  };

  explicit PointGraph(const Tree& tree);

  std::uint32_t size() const { return static_cast<std::uint32_t>(points_.size()); }
  std::span<const Edge> edges() const { return edges_; }
  /// `none` for `out` of a jump.
  Node node(Point point) const { return nodes_[slot(point)]; }
  /// A point at this node. Its statement is `none` if there is none.
  Point point(Node node) const { return points_[node]; }
  /// The entry, or for a backward analysis the exit.
  Node boundary(Direction direction) const {
    return node({0, direction == Direction::forward ? Side::in : Side::out});
  }
  /// The edges that bring values to a node in this direction, as a range of `const Edge*`.
  auto inflow(Node node, Direction direction) const {
    return (direction == Direction::forward ? forward_ : backward_)[node] |
           std::views::transform([all = edges_.data()](std::uint32_t k) { return all + k; });
  }
  auto outflow(Node node, Direction direction) const {
    return inflow(node, direction == Direction::forward ? Direction::backward : Direction::forward);
  }

 private:
  static std::size_t slot(Point point) {
    return (std::size_t{3} * point.statement) + static_cast<std::size_t>(point.side);
  }

  std::vector<Edge> edges_;
  std::vector<Node> nodes_;
  std::vector<Point> points_;
  Adjacency forward_, backward_;
};

}  // namespace nestflow
