// The iterative solvers. All find the greatest fixpoint; a `Widenable` lattice is widened at loop heads and
// then narrowed. For a gen/kill problem they make up to d + 2 passes, where d is the depth of loops.
#pragma once

#include <cstddef>
#include <limits>

#include "nestflow/graph/detail/block_functions.hpp"
#include "nestflow/graph/detail/iteration.hpp"
#include "nestflow/graph/solve.hpp"

namespace nestflow {

/// Kildall's algorithm. It takes waiting blocks in reverse postorder, and finishes a cycle before it goes on.
struct Worklist {};

/// Passes over all blocks in reverse postorder, until one changes no loop head.
struct RoundRobin {};

/// Noll's fixpoint iteration: each step computes all nodes from the step before. A value moves one node in
/// a step, so this can take time quadratic in the graph.
struct Simultaneous {
  /// Throws `OverBudget` rather than compute more nodes than this.
  std::size_t budget = std::numeric_limits<std::size_t>::max();
};

namespace detail {

template <>
inline constexpr bool is_graph_method<Worklist> = true;
template <>
inline constexpr bool is_graph_method<RoundRobin> = true;
template <>
inline constexpr bool is_graph_method<Simultaneous> = true;

template <class Domain, class Visit>
Outcome run(Worklist /*method*/, Blocks<Domain>& blocks, Visit& visit) {
  BlockFunctions<Domain> functions(blocks);
  Iteration(blocks, blocks.network(), functions).worklist();
  blocks.report(visit);
  return {};
}

template <class Domain, class Visit>
Outcome run(RoundRobin /*method*/, Blocks<Domain>& blocks, Visit& visit) {
  BlockFunctions<Domain> functions(blocks);
  Iteration(blocks, blocks.network(), functions).round_robin();
  blocks.report(visit);
  return {};
}

template <class Domain, class Visit>
Outcome run(Simultaneous method, Blocks<Domain>& blocks, Visit& visit) {
  BlockFunctions<Domain> functions(blocks);
  if (!Iteration(blocks, blocks.network(), functions).simultaneous(method.budget)) {
    detail::fail_with(OverBudget("simultaneous iteration gave up: the values have too far to go"));
  }
  blocks.report(visit);
  return {};
}

}  // namespace detail
}  // namespace nestflow
