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

// Blocks that end every path come first, so that a cycle is entered where values do enter it.
void Order::plant_dead_ends(const GraphLayout& graph) {
  std::vector<bool> continues(graph.blocks.size());
  for (const Arc& arc : graph.arcs) continues[arc.from] = true;
  for (const bool in_cycle : {false, true}) {
    for (std::uint32_t block = 0; block < graph.blocks.size(); ++block) {
      if (search_.preorder(block) != none || continues[block] != in_cycle) continue;
      seeds_.push_back({block, Seed::top});
      search_.search(successors_, block);
    }
  }
}

void Order::assign(const GraphLayout& graph, bool forward, std::span<const std::uint32_t> given) {
  const auto size = static_cast<std::uint32_t>(graph.blocks.size());
  const auto arcs = static_cast<std::uint32_t>(graph.arcs.size());
  plant(forward ? graph.entries : graph.exits, forward, given);
  // The way out of a loop is searched first, so that it is numbered after the body.
  const Arc* const all = graph.arcs.data();
  if (forward) {
    successors_.assign(size, arcs, [=](std::uint32_t k) { return std::pair(all[k].from, all[k].to); });
  } else {
    successors_.assign(
        size, arcs, [=](std::uint32_t k) { return std::pair(all[arcs - 1 - k].to, all[arcs - 1 - k].from); });
  }
  search_.reset(size);
  for (const Seed seed : seeds_) search_.search(successors_, seed.node);
  if (!forward && search_.postorder().size() < size) plant_dead_ends(graph);

  blocks_.assign(search_.postorder().rbegin(), search_.postorder().rend());
  ranks_.assign(size, none);
  for (Rank v = 0; v < blocks_.size(); ++v) ranks_[blocks_[v]] = v;
  for (Seed& seed : seeds_) seed.node = ranks_[seed.node];
  network_.clear();
  network_.nodes.resize(blocks_.size());
  for (std::uint32_t k = 0; k < arcs; ++k) {
    const Rank from = ranks_[forward ? graph.arcs[k].from : graph.arcs[k].to];
    if (from != none) network_.add(from, ranks_[forward ? graph.arcs[k].to : graph.arcs[k].from], k);
  }
}

}  // namespace nestflow::detail
