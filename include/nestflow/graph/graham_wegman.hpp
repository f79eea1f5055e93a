// Graham and Wegman's elimination on the whole flow graph.
#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "nestflow/graph/detail/arc_functions.hpp"
#include "nestflow/graph/detail/iteration.hpp"
#include "nestflow/graph/solve.hpp"

namespace nestflow {

/// Reduces the graph by T1, T2 and T3, innermost loops first, in O(arcs log arcs) operations on maps, then
/// fills in the values. Its f* is that of `LoopProduct::graham_wegman`.
///
/// A loop with several entries cannot be reduced, nor can a loop around it. Iteration solves what is left
/// of them, and `Outcome::irreducible_regions` counts them. Going backward, a loop's exits are its entries.
struct GrahamWegman {};

namespace detail {

template <>
inline constexpr bool is_graph_method<GrahamWegman> = true;

// The graph that the transformations leave, as `Iteration` wants it.
template <class Arcs, class Value>
struct LimitGraph {
  static constexpr bool bare_links = false;

  bool through(Rank v, Value& x) { return reduction.loop(v) == none || arcs.apply(reduction.loop(v), x); }
  bool along(const Link& link, Value& x) { return arcs.apply(link.label, x); }

  const Reduction& reduction;
  Arcs& arcs;
};

template <class Domain>
void note_transformations(const Blocks<Domain>& blocks, const Reduction& reduction) {
  const Network& network = blocks.network();
  for (const Move& move : reduction.moves()) {
    if (move.op == Move::star) blocks.note(Event::t1, move.root);
    if (move.op != Move::set_arc || move.target >= network.size()) continue;
    blocks.note(network.nodes[move.target].first_out == none ? Event::t3 : Event::t2, move.target, move.root);
  }
  for (Rank v = 0; v < network.size(); ++v) {
    if (reduction.parent(v) == none) blocks.note(Event::remains, v);
  }
}

// A map cannot say that nothing gets past, so the values must be asked.
template <class Domain>
void forget_unreached(Blocks<Domain>& blocks) {
  const Network& network = blocks.network();
  std::vector<bool> reached(network.size());
  std::vector<Rank> work;
  const auto reach = [&](Rank v) {
    if (!reached[v] && blocks.in()[v]) work.push_back(v);
    reached[v] = true;
  };
  for (const Seed seed : blocks.order().seeds()) reach(seed.node);
  while (!work.empty()) {
    const Rank v = work.back();
    work.pop_back();
    auto x = *blocks.in()[v];
    if (!blocks.pass(blocks.steps(v), x)) continue;
    for (std::uint32_t k = network.nodes[v].first_out; k != none; k = network.links[k].next_out) {
      if (auto y = x; blocks.along(network.links[k], y)) reach(network.links[k].to);
    }
  }
  for (Rank v = 0; v < network.size(); ++v) {
    if (!reached[v]) blocks.in()[v].reset();
  }
}

template <class Domain, class Visit>
Outcome run(GrahamWegman /*method*/, Blocks<Domain>& blocks, Visit& visit) {
  constexpr bool by_maps = Domain::closed && !Domain::widens;
  using Arcs = std::conditional_t<by_maps, ArcMaps<Domain>, ArcExpressions<Domain>>;
  const Reused<Reduction> reduction;
  reduction->assign(blocks.order());
  if constexpr (is_observed<Domain>) note_transformations(blocks, *reduction);
  Arcs arcs(blocks, *reduction);
  arcs.with_room([&] {
    LimitGraph<Arcs, typename Domain::Value> limit{*reduction, arcs};
    if (reduction->limit().size() > 0) Iteration(blocks, reduction->limit(), limit).worklist();
    // A dropped node's parent dominates it, and so has its value already.
    auto& in = blocks.in();
    for (Rank v = 0; v < in.size(); ++v) {
      const Rank parent = reduction->parent(v);
      if (parent != none) in[v] = in[parent];
      if (in[v] && !(parent == none ? limit.through(v, *in[v]) : arcs.apply(v, *in[v]))) in[v].reset();
      blocks.note(Event::fill, v, parent, in[v] ? &*in[v] : nullptr);
    }
  });
  if constexpr (by_maps && Domain::forward && !is_gen_kill<Domain>) forget_unreached(blocks);
  blocks.report(visit);
  return {.irreducible_regions = reduction->irreducible_regions()};
}

}  // namespace detail
}  // namespace nestflow
