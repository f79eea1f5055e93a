#include "nestflow/graph/block_graph.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <tuple>

#include "nestflow/graph/detail/network.hpp"

namespace nestflow {

BlockGraph::BlockGraph(const Tree& tree, bool single_statements) {
  detail::GraphLayout graph;
  graph.assign(tree, single_statements ? detail::Grain::statements : detail::Grain::blocks);
  steps = graph.steps;
  blocks.resize(graph.blocks.size());
  std::vector<std::uint32_t> further_entries;
  for (const detail::Terminal& entry : graph.entries) {
    blocks[entry.block].entry = true;
    if (entry.key != none) further_entries.push_back(entry.key);
  }
  for (const detail::Terminal& exit : graph.exits) blocks[exit.block].exit = true;

  detail::Order order;
  order.assign(graph, true, further_entries);
  for (std::uint32_t block = 0; block < blocks.size(); ++block) {
    blocks[block].reached = order.rank(block) != none;
    std::ranges::copy_if(graph.steps_of(block), std::back_inserter(blocks[block].steps), &Step::elementary);
  }
  arcs.reserve(graph.arcs.size());
  for (const detail::Arc& arc : graph.arcs)
    arcs.push_back({arc.from, arc.to, arc.test, arc.arm, order.rank(arc.to) <= order.rank(arc.from)});

  std::vector<std::uint32_t> sorted(blocks.size());
  std::iota(sorted.begin(), sorted.end(), 0U);
  std::ranges::stable_sort(sorted, {}, [&](std::uint32_t block) {
    const detail::Block& stored = graph.blocks[block];
    return std::tuple(single_statements && blocks[block].steps.empty(), stored.end_step == 0,
                      stored.first_step, stored.end_step);
  });
  for (std::uint32_t k = 0; k < sorted.size(); ++k) blocks[sorted[k]].number = k + 1;
}

}  // namespace nestflow
