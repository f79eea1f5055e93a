// The meet over all paths: the bound that no sound answer exceeds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/graph/solve.hpp"

namespace nestflow {

/// Takes each path's value through the graph by itself, and meets only for the visitor. A reference for
/// tests: it can take time exponential in the graph.
///
/// The answer is exact where there is no cycle, and where further rounds of the cycles bring nothing new.
/// Otherwise, since the problem is undecidable (Kam and Ullman), longer paths are left out and
/// `Outcome::bounded` is set.
struct MeetOverPaths {
  /// Every path that goes back to a loop head at most this often is followed.
  std::uint32_t rounds = 16;
  /// Throws `OverBudget` rather than make more transfers and meets than about this.
  std::size_t budget = 20'000'000;
};

namespace detail {

template <>
inline constexpr bool is_graph_method<MeetOverPaths> = true;

template <class Domain, class Visit>
Outcome run(MeetOverPaths method, Blocks<Domain>& blocks, Visit& visit) {
  using Value = typename Domain::Value;
  const Network& network = blocks.network();
  std::vector<std::vector<Value>> values(network.size());
  std::vector<std::size_t> sent(network.size());
  std::size_t unsent = 0;

  // A value above another adds nothing to any meet. Only a few are tried, to keep this linear.
  const auto arrive = [&](Rank v, Rank from, Value x) {
    constexpr std::size_t most_tried = 32;
    const std::size_t tried = std::min(values[v].size(), most_tried);
    const std::size_t cost = 1 + tried + (2 * blocks.steps(v).size());
    if (cost > method.budget)
      detail::fail_with(OverBudget("the meet over all paths gave up: there are too many paths"));
    method.budget -= cost;
    for (std::size_t k = values[v].size() - tried; k < values[v].size(); ++k) {
      Value other = values[v][k];
      if (!blocks.domain().meet(other, x)) return;
    }
    blocks.note(Event::path, v, from, &x);
    values[v].push_back(std::move(x));
    ++unsent;
  };

  for (Rank v = 0; v < network.size(); ++v) {
    if (blocks.in()[v]) arrive(v, none, std::move(*blocks.in()[v]));
  }
  for (std::size_t round = 0; round <= method.rounds && unsent > 0; ++round) {
    for (Rank v = 0; v < network.size(); ++v) {
      for (const std::size_t end = values[v].size(); sent[v] < end; --unsent) {
        Value x = values[v][sent[v]++];
        if (!blocks.pass(blocks.steps(v), x)) continue;
        for (std::uint32_t k = network.nodes[v].first_out; k != none; k = network.links[k].next_out) {
          Value y = x;
          if (blocks.along(network.links[k], y)) arrive(network.links[k].to, v, std::move(y));
        }
      }
    }
  }
  std::vector<Value> nothing;
  for (std::uint32_t block = 0; block < blocks.graph().blocks.size(); ++block) {
    const Rank v = blocks.order().rank(block);
    blocks.report_apart(blocks.graph().steps_of(block), v == none ? nothing : values[v], visit);
  }
  return {.bounded = unsent > 0};
}

}  // namespace detail
}  // namespace nestflow
