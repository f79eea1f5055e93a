// The greatest fixpoint on a region of an editable tree, for maps that can only be applied.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "nestflow/solver/detail/region_graph.hpp"
#include "nestflow/solver/detail/value_log.hpp"
#include "nestflow/support/adjacency.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::detail {

template <class Domain>
class RegionValues {
 public:
  using Value = typename Domain::Value;
  using X = MaybeReachable<Value>;

  RegionValues(const Cells& cells, CellId root)
      : graph(cells, root), logs(graph.arcs().size()), cells_(cells) {
    std::vector<Adjacency::Pair> reads;
    reads.reserve(logs.size());
    if (!forward) slot_of_.assign(graph.nodes(), none);
    for (std::uint32_t k = 0; k < logs.size(); ++k) {
      const RegionGraph::Arc& arc = graph.arcs()[k];
      reads.emplace_back(forward ? arc.from : arc.to, k);
      if (forward) continue;
      RegionGraph::CellList parts;
      graph.list_cells(arc, parts);
      for (const CellId part : parts) {
        for (const CellDetails::Escape& escape : cells.details(part).escapes) {
          reads.emplace_back(graph.node_of(escape.slot), k);
          slot_of_[reads.back().first] = escape.slot;
        }
      }
    }
    readers_ = Adjacency(graph.nodes(), reads);
  }

  RegionGraph graph;
  std::vector<ValueLog<Value>> logs;    // by arc
  std::vector<std::uint32_t> suspects;  // the arcs whose logs are not current
  std::vector<X> values;                // by node; `solve` resumes from them unless they are cleared

  void mark(std::uint32_t arc, LogState state) {
    if (logs[arc].state == LogState::current) suspects.push_back(arc);
    logs[arc].state = std::max(logs[arc].state, state);
  }

  // Takes `x` through the region, in rounds over the arcs in the order of the flow. `apply(arc, value)`
  // gives an entry of that arc's log.
  template <class Apply>
  void solve(const Domain& domain, X& x, Slots<Value>& slots, Apply apply) {
    PriorityWorklist work(logs.size());
    const auto lower = [&](std::uint32_t node, const Value& value) {
      if (!values[node]) {
        values[node] = value;
      } else if (!domain.meet(*values[node], value)) {
        return;
      }
      if (!forward && slot_of_[node] != none) slots[slot_of_[node]] = values[node];
      for (const std::uint32_t arc : readers_[node]) work.push(rank(arc));
    };
    const bool resumed = !values.empty();
    if (!resumed) values.resize(graph.nodes(), forward ? X() : X(domain.top()));
    lower(forward ? RegionGraph::source : RegionGraph::sink, *x);
    if constexpr (!forward) {
      for (auto exit = RegionGraph::first_exit_node; exit < graph.terminals(); ++exit) {
        lower(exit, Value(*slots.at(graph.exit_slot(exit))));
      }
      for (std::uint32_t node = graph.terminals(); node < graph.nodes(); ++node) {
        if (slot_of_[node] != none) slots[slot_of_[node]] = values[node];
      }
      for (std::uint32_t arc = 0; !resumed && arc < logs.size(); ++arc) work.push(arc);
    }

    for (std::uint32_t next = work.pop_next(); next != none; next = work.pop_next()) {
      const RegionGraph::Arc& arc = graph.arcs()[rank(next)];
      if (logs[rank(next)].used > most_rounds(cells_.statements())) {
        fail_with(NoConvergence(cells_.owner(arc.anchor != none ? arc.anchor : arc.action.cell)));
      }
      const auto& entry = apply(rank(next), *values[forward ? arc.from : arc.to]);
      if (entry.result) lower(forward ? arc.to : arc.from, *entry.result);
      if constexpr (forward) {
        for (const auto& [slot, value] : entry.exits) lower(graph.node_of(slot), value);
      }
    }

    x = values[forward ? RegionGraph::sink : RegionGraph::source];
    for (auto exit = RegionGraph::first_exit_node; forward && exit < graph.terminals(); ++exit) {
      if (values[exit]) slots[graph.exit_slot(exit)] = values[exit];
    }
  }

 private:
  static constexpr bool forward = Domain::forward;

  // Its own inverse.
  std::uint32_t rank(std::uint32_t arc) const {
    return forward ? arc : static_cast<std::uint32_t>(logs.size()) - 1 - arc;
  }

  const Cells& cells_;
  Adjacency readers_;          // the arcs that are applied to a node's value
  std::vector<Slot> slot_of_;  // going backward, of each node that a jump reads
};

}  // namespace nestflow::detail
