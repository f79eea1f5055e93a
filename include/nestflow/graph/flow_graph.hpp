// The flow graph that the classical solvers work on.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "nestflow/graph/detail/graph_layout.hpp"

namespace nestflow {

/// Basic blocks and the arcs between them. Adding is amortized O(1), and throws `Error` for a node that
/// does not exist.
///
/// In a graph built by hand, nodes stand for statements: the points are `{node, Side::in}` and
/// `{node, Side::out}`, and `Options::entries` and `Options::exits` name nodes.
class FlowGraph {
 public:
  /// Numbered from 0 in the order of adding.
  using Node = std::uint32_t;
  /// An action, and the points of its statement that lie around it.
  using Step = detail::Step;
  /// With the members `from`, `to`, `test` and `arm`.
  using Arc = detail::Arc;

  FlowGraph() = default;
  /// The graph of a procedure, with the tree's points, entries and exits. Node 0 is its start. It cannot be
  /// added to. O(statements).
  explicit FlowGraph(const Tree& tree) : of_tree_(true) { layout_.assign(tree); }

  /// Becomes that graph, in the memory that it has.
  void assign(const Tree& tree) {
    layout_.assign(tree);
    of_tree_ = true;
  }

  /// A block that performs these actions in order.
  Node add_node(std::span<const Action> actions);
  Node add_node(std::initializer_list<Action> actions = {}) { return add_node(std::span(actions)); }
  /// With a `test`, the analysis may `assume` that the test took `arm`.
  void add_arc(Node from, Node to, Action test = none, std::uint32_t arm = 0);
  /// A forward analysis starts before this node, with the boundary value unless `Options` gives another.
  void add_entry(Node node);
  /// A backward analysis starts after this node, likewise.
  void add_exit(Node node);

  /// The number of nodes.
  std::uint32_t size() const { return static_cast<std::uint32_t>(layout_.blocks.size()); }

  /// Those of all nodes lie in one array, in source order.
  std::span<const Step> steps(Node node) const { return layout_.steps_of(node); }
  std::span<const Arc> arcs() const { return layout_.arcs; }

  /// Not part of the promised interface.
  const detail::GraphLayout& layout() const { return layout_; }

 private:
  void check_open() const;
  Node checked(Node node) const;

  detail::GraphLayout layout_;
  bool of_tree_ = false;
};

}  // namespace nestflow
