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
  const auto budget = [&](std::size_t most) {
    return choice.budget ? std::min(most, choice.budget(graph->size())) : most;
  };
  const auto by = [&](auto method) { return sweep_graph(method, *graph, domain, visit, options); };
  switch (choice.solver) {
    case Solver::graham_wegman: return by(GrahamWegman{});
    case Solver::round_robin: return by(RoundRobin{});
    case Solver::kam_ullman: return by(KamUllman{});
    case Solver::simultaneous: return by(Simultaneous{budget(Simultaneous{}.budget)});
    case Solver::paths: return by(MeetOverPaths{.budget = budget(MeetOverPaths{}.budget)});
    default: return by(Worklist{});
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
