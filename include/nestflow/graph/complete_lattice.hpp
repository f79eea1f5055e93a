// Dwyer's complete-lattice frameworks: flow graphs whose nodes merge by meet or by join.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/support/ordering.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow {

/// Control comes to a `meet` node from one of its predecessors, and to a `join` node from all of them.
enum class Merge : std::uint8_t { meet, join };

/// Adding is amortized O(1).
class ConcurrentFlowGraph {
 public:
  /// Numbered in the order of adding, after `start`.
  using Node = std::uint32_t;
  static constexpr Node start = 0;

  Node add_node(Merge merge = Merge::meet) {
    merges_.push_back(merge);
    return size() - 1;
  }
  /// Throws `Error` for a node that does not exist, and for an arc into `start`.
  void add_arc(Node from, Node to) {
    if (from >= size() || to >= size()) {
      detail::fail("the flow graph has no node " + std::to_string(from >= size() ? from : to));
    }
    if (to == start) detail::fail("no arc may lead to the start");
    arcs_.emplace_back(from, to);
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(merges_.size()); }
  Merge merge(Node node) const { return merges_[node]; }
  /// As (from, to), in the order of adding.
  const std::vector<std::pair<Node, Node>>& arcs() const { return arcs_; }

 private:
  std::vector<Merge> merges_{Merge::meet};
  std::vector<std::pair<Node, Node>> arcs_;
};

/// A lattice of finite height, the value at the start, and a monotone function for each node. The lattice
/// needs no top: the solvers add "not reached" above it, which every function and every join preserves.
template <class F>
concept CompleteLatticeFramework =
    std::copyable<typename F::Value> && std::equality_comparable<typename F::Value> &&
    requires(const F framework, typename F::Value x, const typename F::Value y) {
      // These lower and raise x, and tell whether it changed.
      { x.meet(y) } -> std::same_as<bool>;
      { x.join(y) } -> std::same_as<bool>;
      { framework.boundary() } -> std::same_as<typename F::Value>;
      framework.transfer(ConcurrentFlowGraph::Node{}, x);
    };

/// The greatest fixpoint, before and after each node's function. Empty where nothing arrives.
template <class Value>
struct NodeValues {
  std::vector<std::optional<Value>> in, out;
  bool operator==(const NodeValues&) const = default;
};

/// Dwyer's Algorithm 1: passes over all nodes in reverse postorder, each O(arcs), until none changes.
struct GeneralIterative {};

/// Dwyer's Algorithm 2 with both refinements: a node waits only if a predecessor's `out` can lower it, and a
/// meet takes in only the predecessors that changed. O(height × arcs) if joins have few predecessors.
struct IterativeWorklist {};

namespace detail {

template <class F>
class LatticeEquations {
 public:
  using Value = typename F::Value;
  using Node = ConcurrentFlowGraph::Node;

  LatticeEquations(const ConcurrentFlowGraph& graph, const F& framework)
      : graph_(graph),
        framework_(framework),
        successors_(graph.size(), graph.arcs()),
        predecessors_(successors_.transposed()),
        order_(reverse_postorder(successors_)),
        descents_(graph.size()) {
    values_.in.resize(graph.size());
    values_.out.resize(graph.size());
    values_.in[ConcurrentFlowGraph::start] = framework.boundary();
  }

  NodeValues<Value> solve(GeneralIterative /*method*/) && {
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Node node : order_) {
        if (node != ConcurrentFlowGraph::start) values_.in[node] = merged(node);
        changed |= transfer(node);
      }
    }
    return std::move(values_);
  }

  NodeValues<Value> solve(IterativeWorklist /*method*/) && {
    const std::vector<std::uint32_t> ranks = ranks_in(order_);
    PriorityWorklist waiting(graph_.size());
    waiting.push(ranks[ConcurrentFlowGraph::start]);
    for (std::uint32_t rank = waiting.pop_next(); rank != none; rank = waiting.pop_next()) {
      const Node node = order_[rank];
      // A join cannot take in one lower operand, as a meet can: it starts afresh.
      if (graph_.merge(node) == Merge::join) values_.in[node] = merged(node);
      if (!transfer(node)) continue;
      for (const Node next : successors_[node]) {
        if (graph_.merge(next) == Merge::join || lower(values_.in[next], *values_.out[node])) {
          waiting.push(ranks[next]);
        }
      }
    }
    return std::move(values_);
  }

 private:
  static bool lower(std::optional<Value>& x, const Value& y) {
    if (x) return x->meet(y);
    x = y;
    return true;
  }

  std::optional<Value> merged(Node node) const {
    const bool joins = graph_.merge(node) == Merge::join;
    std::optional<Value> x;
    for (const Node from : predecessors_[node]) {
      if (const std::optional<Value>& y = values_.out[from]) {
        joins&& x ? x->join(*y) : lower(x, *y);
      } else if (joins) {
        return std::nullopt;
      }
    }
    return x;
  }

  // Tells whether `out` changed.
  bool transfer(Node node) {
    if (!values_.in[node]) return false;
    Value x = *values_.in[node];
    framework_.transfer(node, x);
    if (values_.out[node] == x) return false;
    if (++descents_[node] > 10'000 + (std::size_t{16} * graph_.size())) {
      detail::fail("the framework does not converge at node " + std::to_string(node));
    }
    values_.out[node] = std::move(x);
    return true;
  }

  const ConcurrentFlowGraph& graph_;
  const F& framework_;
  Adjacency successors_, predecessors_;
  std::vector<Node> order_;
  std::vector<std::size_t> descents_;
  NodeValues<Value> values_;
};

}  // namespace detail

/// With no join nodes this is Kildall's answer. Throws `Error` if a value keeps changing.
template <class Method, CompleteLatticeFramework F>
  requires std::same_as<Method, GeneralIterative> || std::same_as<Method, IterativeWorklist>
NodeValues<typename F::Value> solve(Method method, const ConcurrentFlowGraph& graph, const F& framework) {
  return detail::LatticeEquations<F>(graph, framework).solve(method);
}

}  // namespace nestflow
