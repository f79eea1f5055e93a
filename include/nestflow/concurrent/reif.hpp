// Reif's iterative algorithms for data flow through channels. `direct.hpp` has the faster way.
#pragma once

#include <utility>
#include <vector>

#include "nestflow/concurrent/detail/passes.hpp"
#include "nestflow/concurrent/direct.hpp"
#include "nestflow/concurrent/event_graph.hpp"
#include "nestflow/concurrent/mail.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::concurrent {

/// The greatest fixpoint of Reif's equations. A `Widenable` lattice is widened and then narrowed.
template <MessageAnalysis A>
struct SystemSolution {
  /// One for each of `Program::procedures`.
  std::vector<Solution<typename A::Value>> procedures;
  /// The one that the passes followed.
  EventGraph graph;
  /// What the channels carry.
  Mail<typename A::Message> mail;
};

namespace detail {
template <MessageAnalysis A>
SystemSolution<A> solve_in_passes(const Routes& routes, bool grows) {
  Passes<A> passes(routes, grows, find_shared_values<A>(routes));
  passes.solve();
  return {passes.solutions(), passes.graph(), std::move(passes.mail())};
}
}  // namespace detail

/// Algorithm B, for static channels: passes in the topological order of Algorithm A's graph, each O(program),
/// until none changes. Computed channels only make that order a poor one. Throws `Error` if values keep
/// descending.
template <MessageAnalysis A>
SystemSolution<A> algorithm_b(const Routes& routes) {
  return detail::solve_in_passes<A>(routes, false);
}

/// Algorithm C, for computed channels: the same, but the graph grows as the values show where messages go.
template <MessageAnalysis A>
SystemSolution<A> algorithm_c(const Routes& routes) {
  return detail::solve_in_passes<A>(routes, true);
}

}  // namespace nestflow::concurrent
