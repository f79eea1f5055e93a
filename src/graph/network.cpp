#include "nestflow/graph/detail/network.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace nestflow::detail {

Rank Network::component_end(Rank head) const {
  Rank end = head + 1;
  for (Rank v = head; v < end; ++v) end = std::max(end, nodes[v].cycle_end);
  return end;
}

// Until the search is over, a seed's node is a block.
void Order::plant(std::span<const Terminal> terminals, bool forward, std::span<const std::uint32_t> given) {
  seeds_.clear();
  if (given.empty() && terminals.size() == 1) return seeds_.push_back({terminals[0].block, Seed::boundary});
  std::vector<std::pair<std::uint32_t, std::uint32_t>> by_key;
  by_key.reserve(given.size());
  for (std::uint32_t k = 0; k < given.size(); ++k) by_key.emplace_back(given[k], k);
  std::ranges::sort(by_key);
  std::vector<bool> used(given.size());
  for (const Terminal& terminal : terminals) {
    auto match = std::ranges::lower_bound(by_key, std::pair(terminal.key, std::uint32_t{0}));
    const std::size_t before = seeds_.size();
    for (; terminal.key != none && match != by_key.end() && match->first == terminal.key; ++match) {
      seeds_.push_back({terminal.block, match->second});
      used[match->second] = true;
    }
    if (seeds_.size() == before && !terminal.needs_value) seeds_.push_back({terminal.block, Seed::boundary});
  }
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (used[k]) continue;
    detail::fail("a value is given at " + std::to_string(given[k]) + ", which is no " +
                 (forward ? "entry" : "exit"));
  }
}

// Blocks that no link leads to come first, so that a cycle is entered where its links do enter it.
void Order::search_rest(const GraphLayout& graph, bool along_arcs) {
  std::vector<bool> linked(graph.blocks.size());
  for (const Arc& arc : graph.arcs) linked[along_arcs ? arc.to : arc.from] = true;
  for (const bool in_cycle : {false, true}) {
    for (std::uint32_t block = 0; block < graph.blocks.size(); ++block) {
      if (search_.preorder(block) != none || linked[block] != in_cycle) continue;
      if (!along_arcs) seeds_.push_back({block, Seed::top});
      search_.search(successors_, block);
    }
  }
}

void Order::assign(const GraphLayout& graph, bool forward, std::span<const std::uint32_t> given,
                   bool along_arcs) {
  along_arcs = along_arcs || forward;
  const auto size = static_cast<std::uint32_t>(graph.blocks.size());
  const auto arcs = static_cast<std::uint32_t>(graph.arcs.size());
  plant(forward ? graph.entries : graph.exits, forward, given);
  // The way out of a loop is searched first, so that it is numbered after the body.
  const Arc* const all = graph.arcs.data();
  if (along_arcs) {
    successors_.assign(size, arcs, [=](std::uint32_t k) { return std::pair(all[k].from, all[k].to); });
  } else {
    successors_.assign(
        size, arcs, [=](std::uint32_t k) { return std::pair(all[arcs - 1 - k].to, all[arcs - 1 - k].from); });
  }
  search_.reset(size);
  if (along_arcs == forward) {
    for (const Seed seed : seeds_) search_.search(successors_, seed.node);
  } else {
    for (const Terminal& entry : graph.entries) search_.search(successors_, entry.block);
  }
  if (!forward && search_.postorder().size() < size) search_rest(graph, along_arcs);

  blocks_.assign(search_.postorder().rbegin(), search_.postorder().rend());
  ranks_.assign(size, none);
  for (Rank v = 0; v < blocks_.size(); ++v) ranks_[blocks_[v]] = v;
  for (Seed& seed : seeds_) seed.node = ranks_[seed.node];
  network_.nodes.assign(blocks_.size(), {});
  network_.links.resize(arcs);
  const Rank* const ranks = ranks_.data();
  std::uint32_t links = 0;
  for (std::uint32_t k = 0; k < arcs; ++k) {
    Rank from = ranks[all[k].from];
    Rank to = ranks[all[k].to];
    if (!along_arcs) std::swap(from, to);
    if (from != none) network_.place(links++, from, to, k);
  }
  network_.links.resize(links);
}

}  // namespace nestflow::detail
