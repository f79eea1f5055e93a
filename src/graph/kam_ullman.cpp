#include "nestflow/graph/kam_ullman.hpp"

#include <algorithm>

namespace nestflow::detail {

void bypass_idle_blocks(const GraphLayout& graph, const Order& order, Network& bypassed) {
  const Network& network = order.network();
  // For an idle block with one plain way on, the first block from there that is not one.
  const Reused<std::vector<Rank>> beyond;
  beyond->assign(network.size(), none);
  for (const Seed seed : order.seeds()) beyond[seed.node] = seed.node;
  for (Rank v = network.size(); v-- > 0;) {
    const std::uint32_t only = network.nodes[v].first_out;
    const auto acts = [](const Step& step) { return step.action != none; };
    const bool idle = beyond[v] == none && !network.is_head(v) && only != none &&
                      network.links[only].next_out == none &&
                      graph.arcs[network.links[only].label].test == none &&
                      std::ranges::none_of(graph.steps_of(order.block(v)), acts);
    beyond[v] = !idle                        ? v
                : network.links[only].back() ? network.links[only].to
                                             : beyond[network.links[only].to];
  }
  bypassed.nodes.resize(network.size());
  for (const Link& link : network.links) {
    const bool from_idle = beyond[link.from] != link.from;
    const bool to_idle = beyond[link.to] != link.to;
    if (to_idle || !from_idle) bypassed.add(link.from, link.to, link.label);
    if (to_idle && !from_idle) bypassed.add(link.from, beyond[link.to], link.label);
  }
}

}  // namespace nestflow::detail
