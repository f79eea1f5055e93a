// A solver that is chosen at run time.
#pragma once

#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/kam_ullman.hpp"
#include "nestflow/graph/meet_over_paths.hpp"
#include "nestflow/graph/solver_choice.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow {
namespace detail {

template <class Domain, class Visit, class Given>
Outcome sweep_chosen(const SolverChoice& choice, const Tree& tree, const Domain& domain, Visit& visit,
                     const Options<Given>& options, Grain grain = Grain::blocks) {
  if (choice.solver == Solver::rosen) {
    sweep_domain(tree, domain, visit, options);
    return {};
  }
  const Reused<GraphLayout> graph;
  graph->assign(tree, grain);
  Blocks<Domain> blocks(*graph, domain, options,
                        choice.solver == Solver::graham_wegman && works_along_arcs<GrahamWegman, Domain>);
  const auto budget = [&](std::size_t most) {
    return choice.budget ? std::min(most, choice.budget(graph->size())) : most;
  };
  switch (choice.solver) {
    case Solver::graham_wegman: return run(GrahamWegman{}, blocks, visit);
    case Solver::round_robin: return run(RoundRobin{}, blocks, visit);
    case Solver::kam_ullman: return run(KamUllman{}, blocks, visit);
    case Solver::simultaneous: return run(Simultaneous{budget(Simultaneous{}.budget)}, blocks, visit);
    case Solver::paths: return run(MeetOverPaths{.budget = budget(MeetOverPaths{}.budget)}, blocks, visit);
    default: return run(Worklist{}, blocks, visit);
  }
}

// One visitor that stores or discards, so that each solver is compiled once.
template <class Value>
struct Sink {
  Solution<Value>* solution = nullptr;

  void operator()(Point point, const Value* value) const {
    if (solution != nullptr) [[unlikely]]
      return store(point, value);
    // The barrier makes the compiler finish each value, though nothing reads it.
    asm volatile("" : : "r"(value) : "memory");
  }
  [[gnu::noinline]] void store(Point point, const Value* value) const { (*solution)(point, value); }
};

}  // namespace detail

/// Produces the value at every point, and stores them all unless `solution` is null. It instantiates every
/// solver for `A`.
template <Analysis A>
Outcome solve_with(const SolverChoice& choice, const Tree& tree, const A& analysis,
                   const Options<ValueOf<A>>& options, Solution<ValueOf<A>>* solution) {
  if (solution != nullptr) *solution = Solution<ValueOf<A>>(tree);
  detail::Sink<ValueOf<A>> sink{solution};
  Outcome outcome;
  detail::with_domain(
      analysis, [&](const auto& domain) { outcome = sweep_chosen(choice, tree, domain, sink, options); });
  return outcome;
}

}  // namespace nestflow
