// Graham and Wegman's elimination on the whole flow graph.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "nestflow/graph/detail/arc_functions.hpp"
#include "nestflow/graph/detail/iteration.hpp"
#include "nestflow/graph/solve.hpp"

namespace nestflow {

/// Reduces the graph by T1, T2 and T3, innermost loops first, in O(arcs log arcs) operations on maps, then
/// fills in the values. Its f* is that of `LoopProduct::graham_wegman`.
///
/// A loop with several entries cannot be reduced, nor can a loop around it. Iteration solves what is left
/// of them, and `Outcome::irreducible_regions` counts them.
///
/// A backward problem uses the reduction of the forward graph. Only if its maps have no closed form is the
/// reversed graph reduced, in which a loop's exits are its entries.
struct GrahamWegman {};

namespace detail {

template <>
inline constexpr bool is_graph_method<GrahamWegman> = true;
template <class Domain>
inline constexpr bool works_along_arcs<GrahamWegman, Domain> = Domain::closed && !Domain::widens;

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
    if (reduction.remains(v)) blocks.note(Event::remains, v);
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

template <class Domain>
void fill_in(Blocks<Domain>& blocks, const Reduction& reduction) {
  constexpr bool by_maps = works_along_arcs<GrahamWegman, Domain>;
  using Arcs = std::conditional_t<by_maps, ArcMaps<Domain>, ArcExpressions<Domain>>;
  Arcs arcs(blocks, reduction);
  arcs.with_room([&] {
    LimitGraph<Arcs, typename Domain::Value> limit{reduction, arcs};
    if (reduction.limit().size() > 0) Iteration(blocks, reduction.limit(), limit).worklist();
    // A dropped node's parent dominates it, and so has its value already.
    auto& in = blocks.in();
    for (Rank v = 0; v < in.size(); ++v) {
      const Rank parent = reduction.parent(v);
      if (parent != none) in[v] = in[parent];
      if (in[v] && !(parent == none ? limit.through(v, *in[v]) : arcs.apply(v, *in[v]))) in[v].reset();
      blocks.note(Event::fill, v, parent, in[v] ? &*in[v] : nullptr);
    }
  });
  if constexpr (by_maps && !is_gen_kill<Domain>) forget_unreached(blocks);
}

// A place that has no value yet stands for the top, as does a path that never gets to an exit.
template <class Domain>
void fill_in_backward(Blocks<Domain>& blocks, const Reduction& reduction) {
  using Value = typename Domain::Value;
  const Domain& domain = blocks.domain();
  const ArcMaps<Domain> maps(blocks, reduction);
  auto& ends = blocks.in();
  const auto size = static_cast<Rank>(ends.size());
  const Reused<std::vector<MaybeReachable<Value>>> starts;
  starts->resize(size);
  const auto place = [&](std::uint32_t k) -> auto& { return k < size ? starts[k] : ends[k - size]; };
  const auto value = [&](std::uint32_t k) { return place(k) ? *place(k) : domain.top(); };
  const auto perform = [&](const Fill& fill) {
    if (fill.op == Fill::link) {
      const Link& link = blocks.network().links[fill.from];
      Value x = value(link.to);
      blocks.along(link, x);
      return meet_into(domain, ends[link.from], x);
    }
    Value x = value(fill.op == Fill::lift ? fill.from : fill.op == Fill::block ? size + fill.to : fill.to);
    fill.op == Fill::block ? blocks.pass(blocks.steps(fill.to), x) : maps.apply(fill.map, x);
    return meet_into(domain, place(fill.to), x);
  };
  const std::vector<Fill>& fills = reduction.fills();
  for (std::size_t k = fills.size(); k-- > 0;) {
    if (fills[k].op != Fill::repeat) {
      perform(fills[k]);
      continue;
    }
    std::size_t passes = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      if (++passes > most_rounds(blocks.graph().size())) fail_with(NoConvergence(blocks.loop(fills[k].to)));
      for (std::size_t again = fills[k].from; --again > k;) changed |= perform(fills[again]);
    }
  }
  for (Rank v = size; v-- > 0;) {
    if (!ends[v]) ends[v] = domain.top();
    blocks.note(Event::fill, v, none, &*ends[v]);
  }
}

template <class Domain, class Visit>
Outcome run(GrahamWegman /*method*/, Blocks<Domain>& blocks, Visit& visit) {
  constexpr bool against_links = !Domain::forward && works_along_arcs<GrahamWegman, Domain>;
  const Reused<Reduction> reduction;
  against_links ? reduction->assign_backward(blocks.order()) : reduction->assign(blocks.order());
  if constexpr (is_observed<Domain>) note_transformations(blocks, *reduction);
  if constexpr (against_links) {
    fill_in_backward(blocks, *reduction);
  } else {
    fill_in(blocks, *reduction);
  }
  blocks.report(visit);
  return {.irreducible_regions = reduction->irreducible_regions()};
}

}  // namespace detail
}  // namespace nestflow
