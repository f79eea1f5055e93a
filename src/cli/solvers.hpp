// From a solver's name to a call of it.
#pragma once

#include "cli/solver_choice.hpp"
#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/kam_ullman.hpp"
#include "nestflow/graph/meet_over_paths.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::cli {

/// For every solver but `rosen`.
template <class Domain, class Visit, class Given>
Outcome run_on_graph(const SolverChoice& choice, const detail::GraphLayout& graph, const Domain& domain,
                     Visit& visit, const Options<Given>& options) {
  detail::Blocks<Domain> blocks(
      graph, domain, options,
      choice.solver == Solver::graham_wegman && detail::works_along_arcs<GrahamWegman, Domain>);
  switch (choice.solver) {
    case Solver::graham_wegman: return detail::run(GrahamWegman{}, blocks, visit);
    case Solver::round_robin: return detail::run(RoundRobin{}, blocks, visit);
    case Solver::kam_ullman: return detail::run(KamUllman{}, blocks, visit);
    case Solver::simultaneous: return detail::run(Simultaneous{choice.budget(graph.size())}, blocks, visit);
    case Solver::paths:
      return detail::run(MeetOverPaths{.budget = choice.budget(graph.size())}, blocks, visit);
    default: return detail::run(Worklist{}, blocks, visit);
  }
}

/// Stores values if it has a solution. One visitor for both jobs halves the code of the solvers on graphs.
template <class Value>
struct Sink {
  Solution<Value>* solution = nullptr;

  void operator()(Point point, const Value* value) const {
    if (solution != nullptr) return store(point, value);
    // The barrier makes the compiler finish each value, though nothing reads it.
    asm volatile("" : : "r"(value) : "memory");
  }
  [[gnu::noinline]] void store(Point point, const Value* value) const { (*solution)(point, value); }
};

template <Analysis A>
Outcome run_on_graph(const SolverChoice& choice, const Tree& tree, const A& analysis, Sink<ValueOf<A>> sink,
                     const Options<ValueOf<A>>& options) {
  const detail::Reused<detail::GraphLayout> graph;
  graph->assign(tree);
  Outcome outcome;
  detail::with_domain(
      analysis, [&](const auto& domain) { outcome = run_on_graph(choice, *graph, domain, sink, options); });
  return outcome;
}

template <Analysis A>
Solution<ValueOf<A>> solve_with(const SolverChoice& choice, const Tree& tree, const A& analysis,
                                const Options<ValueOf<A>>& options, Outcome& outcome) {
  if (choice.solver == Solver::rosen) return solve(tree, analysis, options);
  Solution<ValueOf<A>> solution(tree);
  outcome = run_on_graph(choice, tree, analysis, {&solution}, options);
  return solution;
}

/// Produces the value at every point and keeps none.
template <Analysis A>
void sweep_with(const SolverChoice& choice, const Tree& tree, const A& analysis,
                const Options<ValueOf<A>>& options, Outcome& outcome) {
  if (choice.solver == Solver::rosen) {
    const auto discard = [](Point, const ValueOf<A>* value) { asm volatile("" : : "r"(value) : "memory"); };
    sweep(tree, analysis, discard, options);
  } else {
    outcome = run_on_graph(choice, tree, analysis, {}, options);
  }
}

}  // namespace nestflow::cli
