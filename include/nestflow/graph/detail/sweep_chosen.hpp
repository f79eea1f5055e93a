// From a `SolverChoice` to a call of that solver.
#pragma once

#include <algorithm>

#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/kam_ullman.hpp"
#include "nestflow/graph/meet_over_paths.hpp"
#include "nestflow/graph/solver_choice.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::detail {

template <class Domain, class Visit, class Given>
Outcome sweep_chosen(const SolverChoice& choice, const Tree& tree, const Domain& domain, Visit& visit,
                     const Options<Given>& options, Grain grain = Grain::blocks) {
  if (choice.solver == Solver::rosen) {
    sweep_domain(tree, domain, visit, options);
    return {};
  }
  const Reused<GraphLayout> graph;
  graph->assign(tree, grain);
  const auto by = [&](auto method) { return sweep_graph(method, *graph, domain, visit, options); };
  if constexpr (is_observed<Domain>) {
    // See `solve_with`.
    const auto budget = [&](std::size_t most) {
      return choice.budget ? std::min(most, choice.budget(graph->size())) : most;
    };
    if (choice.solver == Solver::simultaneous) return by(Simultaneous{budget(Simultaneous{}.budget)});
    if (choice.solver == Solver::paths) return by(MeetOverPaths{.budget = budget(MeetOverPaths{}.budget)});
  }
  switch (choice.solver) {
    case Solver::graham_wegman: return by(GrahamWegman{});
    case Solver::round_robin: return by(RoundRobin{});
    case Solver::kam_ullman: return by(KamUllman{});
    default: return by(Worklist{});
  }
}

}  // namespace nestflow::detail
