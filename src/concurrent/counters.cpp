#include "concurrent/counters.hpp"

#include <algorithm>

#include "nestflow/support/ordering.hpp"

namespace nestflow::concurrent::detail {
namespace {

// For each channel, the counter of its strongly connected set, or `none` if it is alone there.
std::vector<Counter> number_rings(const Routes& routes, std::uint32_t& counters) {
  const auto channels = static_cast<std::uint32_t>(routes.program().channels.size());
  std::vector<Adjacency::Pair> arcs;
  for (const Site& site : routes.sites()) {
    const std::uint32_t process = channels + site.process;
    for (const std::uint32_t channel : site.channels.values())
      arcs.emplace_back(site.sends ? process : channel, site.sends ? channel : process);
  }
  const Adjacency components =
      strongly_connected_components({channels + routes.program().procedures.size(), arcs});
  std::vector<Counter> rings(channels, none);
  for (std::uint32_t k = 0; k < components.size(); ++k) {
    if (components[k].size() < 2 || components[k][1] >= channels) continue;
    for (const std::uint32_t node : components[k]) {
      if (node < channels) rings[node] = counters;
    }
    ++counters;
  }
  return rings;
}

}  // namespace

Counters::Counters(const Routes& routes, const std::vector<bool>& offered)
    : size(static_cast<std::uint32_t>(2 * routes.program().channels.size())) {
  const std::span<const Site> sites = routes.sites();
  const std::vector<Counter> rings = number_rings(routes, size);
  // An offer on an unknown channel may raise any counter of its kind, so those say nothing.
  bool stray_send = false;
  bool stray_receive = false;
  for (std::uint32_t k = 0; k < sites.size(); ++k) {
    if (offered[k] && sites[k].channels.everything()) (sites[k].sends ? stray_send : stray_receive) = true;
  }
  std::vector<Adjacency::Pair> raises;
  std::vector<Adjacency::Pair> lowers;
  std::vector<Counter> sums;
  for (std::uint32_t k = 0; k < sites.size(); ++k) {
    const auto channels = sites[k].channels.values();
    if (!offered[k] || channels.empty()) continue;
    const bool sends = sites[k].sends;
    const bool sure = channels.size() == 1;
    sums.clear();
    for (const std::uint32_t channel : channels) {
      const bool rendezvous = routes.program().channels[channel].rendezvous;
      const Counter messages = 2 * channel;
      if (sends || rendezvous) raises.emplace_back(k, sends ? messages : messages + 1);
      if (sure && !sends && !stray_send) lowers.emplace_back(k, messages);
      if (sure && sends && rendezvous && !stray_receive) lowers.emplace_back(k, messages + 1);
      if (std::ranges::count(sums, rings[channel]) == 0) sums.push_back(rings[channel]);
    }
    for (const Counter sum : sums) {
      if (sum == none) continue;
      if (sends) raises.emplace_back(k, sum);
      if (!sends && sums.size() == 1 && !stray_send) lowers.emplace_back(k, sum);
    }
  }
  raised = Adjacency(sites.size(), raises);
  lowered = Adjacency(sites.size(), lowers);
}

}  // namespace nestflow::concurrent::detail
