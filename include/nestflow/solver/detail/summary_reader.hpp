// Applies cached summaries to values, as the source of a `Descent`.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/summary_cache.hpp"

namespace nestflow::detail {

// `Values` is a domain that can apply the maps of `Maps`. It may look at only a part of them.
template <class Maps, class Values = Maps>
class SummaryReader {
 public:
  using Domain = Values;
  using Value = typename Domain::Value;
  using X = MaybeReachable<Value>;

  SummaryReader(SummaryCache<Maps>& cache, const Values& domain) : cache_(cache), flows_{domain} {}

  const Domain& domain() const { return flows_.domain; }
  const Cells& cells() const { return cache_.cells(); }
  void prefetch_above(CellId cell, std::size_t levels) const { cache_.prefetch_above(cell, levels); }
  static bool covers(const Cell& cell) { return SummaryCache<Maps>::covers(cell); }

  template <class Slots>
  void through(CellId cell, X& x, Slots& slots, bool deposit) {
    const auto& summary = cache_[cell];
    if (Domain::forward && deposit) {
      for (const auto& [slot, map] : summary.exits) {
        X escaping = x;
        domain().apply(map, *escaping);
        flows_.meet(slots[slot], escaping);
      }
    }
    flows_.apply_summary(summary, x, [&](Slot slot) { return *slots.at(slot); });
  }

  template <class Cycle>
  OneHead<Value> head(CellId /*loop*/, X& x, Cycle& cycle) const {
    return flows_.idempotent_head(x, cycle);
  }

  template <class Slots>
  const RegionGraph& enter(std::size_t depth, CellId root, const X& x, Slots& slots) {
    if (regions_.size() <= depth) regions_.resize(depth + 1);
    Region& region = regions_[depth];
    region.summary = cache_[root].region.get();
    region.visit = ++visits_;
    const RegionGraph& graph = region.summary->graph();
    if (region.nodes.size() < graph.nodes()) region.nodes.resize(graph.nodes());
    region.nodes[Domain::forward ? RegionGraph::source : RegionGraph::sink] = {x, region.visit};
    for (auto exit = RegionGraph::first_exit_node; !Domain::forward && exit < graph.terminals(); ++exit) {
      region.nodes[exit] = {slots.at(graph.exit_slot(exit)), region.visit};
    }
    if (!region.summary->paths().core().empty()) solve_core(region);
    return graph;
  }

  const X& node(std::size_t depth, std::uint32_t node) {
    StackLimit stack(stack_per_level<Value>());
    return value(regions_[depth], node, stack);
  }

 private:
  struct NodeValue {
    X value;
    std::uint64_t visit = 0;  // in which it was worked out
  };
  struct Region {
    const RegionSummary<Maps>* summary = nullptr;
    std::uint64_t visit = 0;
    std::vector<NodeValue> nodes;
  };

  const X& value(Region& region, std::uint32_t node, StackLimit& stack) {
    if (region.nodes[node].visit != region.visit) work_out(region, node, stack);
    return region.nodes[node].value;
  }

  [[gnu::cold]] void solve_core(Region& region) {
    const auto core = region.summary->paths().core();
    for (const PathExpressions::CoreEdge& edge : core) {
      NodeValue& node = region.nodes[Domain::forward ? edge.to : edge.from];
      node.visit = region.visit;
      flows_.stop(node.value);
    }
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t k = 0; k < core.size(); ++k) {
        const auto [from, to, expression] = core[Domain::forward ? k : core.size() - 1 - k];
        const NodeValue& near = region.nodes[Domain::forward ? from : to];
        if (near.visit != region.visit || !near.value) continue;
        X x = near.value;
        X& far = region.nodes[Domain::forward ? to : from].value;
        domain().apply(region.summary->map(expression), *x);
        if (far) domain().meet(*x, *far);
        changed |= std::exchange(far, x) != x;
      }
    }
  }

  void work_out(Region& region, std::uint32_t node, StackLimit& stack) {
    if (stack.reached()) return stack.extend([&] { work_out(region, node, stack); });
    X result;
    for (const auto [other, expression] : region.summary->paths().links(node)) {
      X x = value(region, other, stack);
      if (x) domain().apply(region.summary->map(expression), *x);
      flows_.meet(result, x);
    }
    if (!result) flows_.stop(result);
    region.nodes[node] = {std::move(result), region.visit};
  }

  SummaryCache<Maps>& cache_;
  ValueFlows<Domain> flows_;
  std::vector<Region> regions_;  // those round the last query, outermost first
  std::uint64_t visits_ = 0;
};

}  // namespace nestflow::detail
