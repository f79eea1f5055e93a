// Reif's flow model: the flow graphs of all procedures, with one action to a node.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/routes.hpp"
#include "nestflow/graph/flow_graph.hpp"
#include "nestflow/solver/solution.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::concurrent::detail {

using Step = FlowGraph::Step;

// Nodes stand in source order. A site has two in a row: its offer, which has no action, and its completion.
struct ProcessGraphs {
  using Arc = FlowGraph::Arc;
  struct Node {
    std::uint32_t process = 0;
    Step step{};
    std::uint32_t site = none;

    bool offers() const { return site != none && step.action == none; }
    bool completes() const { return site != none && step.action != none; }
  };

  explicit ProcessGraphs(const Routes& routes);

  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes.size()); }

  // Hands each point's value to its procedure's solution, given `in(node)` and `out(node)` as pointers.
  template <class Value, class In, class Out>
  std::vector<Solution<Value>> solutions(const Program& program, In in, Out out) const {
    std::vector<Solution<Value>> all;
    all.reserve(program.procedures.size());
    for (const Procedure& procedure : program.procedures) all.emplace_back(procedure.tree);
    for (std::uint32_t node = 0; node < size(); ++node) {
      const Step& step = nodes[node].step;
      Solution<Value>& solution = all[nodes[node].process];
      if (step.has(Step::in_before | Step::test_before)) solution(step.before(), in(node));
      if (step.has(Step::out_after) && !step.has(Step::no_out))
        solution({step.statement, Side::out}, out(node));
    }
    return all;
  }

  std::vector<Node> nodes;
  std::vector<Arc> arcs;
  Adjacency arcs_from, arcs_into;
  std::vector<std::uint32_t> firsts{0};  // by procedure, and one more
  std::vector<std::uint32_t> starts;     // by procedure
  std::vector<std::uint32_t> offers;     // by site

 private:
  void add(const Routes& routes, std::uint32_t process, const FlowGraph& graph);
};

}  // namespace nestflow::concurrent::detail
