// Reif's event spanning graphs and blocking sets.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent {

/// A spanning tree of each procedure's flow graph, with a message link into each site that needs a partner.
/// It is acyclic. If `blocked` is not empty, no such graph exists, and this one spans all that a run can
/// reach.
struct EventGraph {
  struct Event {
    /// A site has two events, so that a rendezvous makes no cycle: its `offer`, and its `completion`.
    enum class Phase : std::uint8_t { whole, offer, completion };

    /// Indexes `Program::procedures`.
    std::uint32_t process = 0;
    Statement statement = 0;
    /// `none` where paths only meet. The test and the step of a loop are events of their own.
    Action action = none;
    Phase phase = Phase::whole;
    /// The event before it in its tree; `none` at the start.
    std::uint32_t parent = none;
    /// For a completion that needs a partner, the offer of one.
    std::uint32_t link = none;
  };

  /// In topological order. `parent` and `link` index these.
  std::vector<Event> events;
  /// The blocking set: the sites that are reached, and all of whose partners lie behind members of the set.
  /// They index `Routes::sites`, in ascending order.
  std::vector<std::uint32_t> blocked;
};

/// Reif's Algorithm A. It follows every path and evaluates no condition. O(program).
EventGraph algorithm_a(const Routes& routes);

}  // namespace nestflow::concurrent
