// Kam and Ullman's variant of Kildall's algorithm.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/graph/detail/block_functions.hpp"
#include "nestflow/graph/detail/iteration.hpp"
#include "nestflow/graph/solve.hpp"

namespace nestflow {

/// Applies a node's function to what each predecessor sends, and meets afterwards. At least as sharp as
/// `Worklist`, and sharper for some problems that are not distributive. A node is the first 32 steps of a
/// block, so an arc costs at most that many transfers.
struct KamUllman {};

namespace detail {

template <>
inline constexpr bool is_graph_method<KamUllman> = true;

// Copies the network, with links led past the blocks that do nothing: those would meet too early.
void bypass_idle_blocks(const GraphLayout& graph, const Order& order, Network& bypassed);

// Their equations are Kildall's, with each node's function moved onto the links into it.
template <class Domain>
struct FunctionsOnLinks {
  static constexpr bool bare_links = false;

  bool through(Rank v, typename Domain::Value& x) { return rest.through(v, x); }
  bool along(const Link& link, typename Domain::Value& x) {
    return start.along(link, x) && start.through(link.to, x);
  }

  BlockFunctions<Domain> start, rest;
};

template <class Domain, class Visit>
Outcome run(KamUllman /*method*/, Blocks<Domain>& blocks, Visit& visit) {
  using Value = typename Domain::Value;
  auto& in = blocks.in();
  const Reused<Network> network;
  bypass_idle_blocks(blocks.graph(), blocks.order(), *network);
  const Reused<std::vector<MaybeReachable<Value>>> seeds;
  *seeds = in;
  for (Rank v = 0; v < in.size(); ++v) {
    if (in[v] && !blocks.pass(blocks.steps(v, Portion::start), *in[v])) in[v].reset();
  }
  FunctionsOnLinks<Domain> functions{BlockFunctions<Domain>(blocks, Portion::start),
                                     BlockFunctions<Domain>(blocks, Portion::rest)};
  Iteration(blocks, *network, functions).worklist();

  auto& out = in;
  for (Rank v = 0; v < in.size(); ++v) {
    if (out[v] && !functions.through(v, *out[v])) out[v].reset();
  }
  const Reused<std::vector<Value>> arrivals;
  for (std::uint32_t block = 0; block < blocks.graph().blocks.size(); ++block) {
    const Rank v = blocks.order().rank(block);
    if (v == none) {
      blocks.report(blocks.graph().steps_of(block), nullptr, visit);
      continue;
    }
    arrivals->clear();
    if (seeds[v]) arrivals->push_back(std::move(*seeds[v]));
    for (std::uint32_t k = network->nodes[v].first_in; k != none; k = network->links[k].next_in) {
      const Link& link = network->links[k];
      if (!out[link.from]) continue;
      arrivals->push_back(*out[link.from]);
      if (!blocks.along(link, arrivals->back())) arrivals->pop_back();
    }
    Portion left = Portion::whole;
    if constexpr (!is_gen_kill<Domain>) {
      if (arrivals->size() > 1) {
        blocks.report_apart(blocks.steps(v, Portion::start), *arrivals, visit);
        left = Portion::rest;
      }
    }
    MaybeReachable<Value> x = blocks.meet_all(*arrivals);
    blocks.report(blocks.steps(v, left), x ? &*x : nullptr, visit);
  }
  return {};
}

}  // namespace detail
}  // namespace nestflow
