// How every solver on flow graphs is called. The first argument picks it: `solve(Worklist{}, tree, live)`.
#pragma once

#include "nestflow/graph/detail/blocks.hpp"
#include "nestflow/graph/flow_graph.hpp"
#include "nestflow/graph/outcome.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow {

/// A solution, with what the solver said of it.
template <class Value>
struct GraphSolution : Solution<Value> {
  using Solution<Value>::Solution;
  Outcome outcome;
};

namespace detail {

// Each such method has an overload `Outcome run(Method, Blocks<Domain>&, Visit&)`.
template <class Method>
inline constexpr bool is_graph_method = false;

// Whether the method wants the forward graph for a backward problem too.
template <class Method, class Domain>
inline constexpr bool works_along_arcs = false;

template <class Method, class Domain, class Visit, class Given>
Outcome sweep_graph(const Method& method, const GraphLayout& graph, const Domain& domain, Visit& visit,
                    const Options<Given>& options) {
  Blocks<Domain> blocks(graph, domain, options, works_along_arcs<Method, Domain>);
  const Outcome outcome = run(method, blocks, visit);
  blocks.report_copies(visit);
  return outcome;
}

template <class Method, class A, class Visit>
Outcome sweep_layout(const Method& method, const GraphLayout& graph, const A& analysis, Visit& visit,
                     const Options<nestflow::ValueOf<A>>& options) {
  if (graph.action_bound > 0) require_known(analysis, graph.action_bound - 1);
  Outcome outcome;
  with_domain(analysis,
              [&](const auto& domain) { outcome = sweep_graph(method, graph, domain, visit, options); });
  return outcome;
}

}  // namespace detail

/// `Worklist`, `RoundRobin`, `Simultaneous`, `KamUllman`, `GrahamWegman` or `MeetOverPaths`.
template <class M>
concept GraphMethod = detail::is_graph_method<M>;

/// Calls `visit(Point, const ValueOf<A>*)` once for every point, in no promised order, with null where
/// nothing arrives. `options.products` is not used. Throws `NoConvergence` if values keep descending.
template <GraphMethod Method, class A, class Visit>
Outcome sweep(const Method& method, const FlowGraph& graph, const A& analysis, Visit&& visit,
              const Options<ValueOf<A>>& options = {}) {
  return detail::sweep_layout(method, graph.layout(), analysis, visit, options);
}

/// The same on a tree's flow graph, which it builds in memory that the thread reuses.
template <GraphMethod Method, class A, class Visit>
Outcome sweep(const Method& method, const Tree& tree, const A& analysis, Visit&& visit,
              const Options<ValueOf<A>>& options = {}) {
  const detail::Reused<detail::GraphLayout> graph;
  graph->assign(tree);
  return detail::sweep_layout(method, *graph, analysis, visit, options);
}

/// `sweep`, with every value stored.
template <GraphMethod Method, class A>
GraphSolution<ValueOf<A>> solve(const Method& method, const FlowGraph& graph, const A& analysis,
                                const Options<ValueOf<A>>& options = {}) {
  GraphSolution<ValueOf<A>> solution(graph.layout().statements, graph.layout().tested());
  solution.outcome = sweep(method, graph, analysis, static_cast<Solution<ValueOf<A>>&>(solution), options);
  return solution;
}

template <GraphMethod Method, class A>
GraphSolution<ValueOf<A>> solve(const Method& method, const Tree& tree, const A& analysis,
                                const Options<ValueOf<A>>& options = {}) {
  GraphSolution<ValueOf<A>> solution(tree);
  solution.outcome = sweep(method, tree, analysis, static_cast<Solution<ValueOf<A>>&>(solution), options);
  return solution;
}

}  // namespace nestflow
