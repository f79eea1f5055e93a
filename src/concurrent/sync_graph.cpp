#include "concurrent/sync_graph.hpp"

#include <algorithm>
#include <functional>

namespace nestflow::concurrent::detail {

SyncGraph::SyncGraph(const MessageCounts& counts, Follows follows)
    : counts_(counts),
      flow_(counts.flow()),
      relayed_(follows == Follows::runs ? static_cast<std::uint32_t>(counts.sites().size()) : 0) {
  const bool all = follows == Follows::all_paths;
  for (const ProcessGraphs::Node& at : flow_.nodes)
    graph_.add_node(at.completes() ? Merge::join : Merge::meet);
  for (std::uint32_t k = 0; k < 2 * relayed_; ++k)
    graph_.add_arc(own(flow_.offers[k / 2]), graph_.add_node());
  for (const std::uint32_t start : flow_.starts) graph_.add_arc(ConcurrentFlowGraph::start, own(start));
  list_suppliers();
  for (std::uint32_t k = 0; k < flow_.arcs.size(); ++k) {
    const ProcessGraphs::Arc& arc = flow_.arcs[k];
    if (!all && !counts.taken(k)) continue;
    const std::vector<Node> needed = counts.taken(k) ? needed_offers(k) : std::vector<Node>{};
    Node join = own(arc.to);
    if (!needed.empty() && !flow_.nodes[arc.to].completes()) {
      join = graph_.add_node(Merge::join);
      graph_.add_arc(join, own(arc.to));
      loop_joins_.emplace_back(join, arc.from);
    }
    graph_.add_arc(own(arc.from), join);
    for (const Node offers : needed) graph_.add_arc(offers, join);
  }
  add_partners(all ? counts.routes().sites() : counts.sites(), all);
}

void SyncGraph::list_suppliers() {
  const Balances& balances = counts_.balances();
  suppliers_.resize(balances.counters.size);
  for (std::uint32_t site = 0; site < counts_.sites().size(); ++site) {
    if (!counts_.offered(site)) continue;
    const std::uint32_t process = counts_.sites()[site].process;
    for (const Counter counter : balances.counters.raised[site]) {
      std::vector<Supplier>& all = suppliers_[counter];
      if (all.empty() || all.back().process != process) all.push_back({process});
      all.back().offers.emplace_back(balances.after(flow_.offers[site], counter), site);
    }
  }
  for (std::vector<Supplier>& all : suppliers_) {
    for (Supplier& supplier : all) std::ranges::sort(supplier.offers, std::greater{});
    std::ranges::sort(all, std::greater{},
                      [](const Supplier& s) { return std::pair(s.offers.front().first, s.process); });
  }
}

// If the counter has less to spare than another process can add, that process has added the rest.
std::vector<SyncGraph::Node> SyncGraph::needed_offers(std::uint32_t arc) {
  const ProcessGraphs::Node& to = flow_.nodes[flow_.arcs[arc].to];
  std::vector<Node> needed;
  for (const auto& [counter, balance] : counts_.balances().debits(arc)) {
    std::vector<Supplier>& all = suppliers_[counter];
    const std::int64_t spare = counts_.total(counter) - counts_.most(to.process, counter) + balance;
    // The only offer is the partner's.
    if (to.completes() && all.size() == 1 && all[0].offers.size() == 1) continue;
    for (Supplier& supplier : all) {
      const std::int64_t least = supplier.offers.front().first - spare;
      if (least <= 0) break;
      if (supplier.process == to.process) continue;
      if (supplier.meets.empty()) {
        std::vector<Node> offers;
        offers.reserve(supplier.offers.size());
        for (const auto& entry : supplier.offers) offers.push_back(offer(entry.second, false));
        supplier.meets = running_meets(offers);
      }
      const auto end = std::ranges::partition_point(supplier.offers,
                                                    [&](const auto& entry) { return entry.first >= least; });
      needed.push_back(supplier.meets[static_cast<std::size_t>(end - supplier.offers.begin())]);
    }
  }
  return needed;
}

void SyncGraph::add_partners(std::span<const Site> sites, bool all) {
  const Wires wires(counts_.routes().program());
  const auto takes_part = [&](std::uint32_t site) { return all || counts_.reached(flow_.offers[site] + 1); };
  std::vector<Adjacency::Pair> written;
  for (std::uint32_t k = 0; k < sites.size(); ++k) {
    if (takes_part(k))
      wires.written(sites[k], sites[k].channels, [&](Wire wire) { written.emplace_back(wire, k); });
  }
  writers_ = Adjacency(wires.size(), written);
  meets_.resize(wires.size());
  for (std::uint32_t k = 0; k < sites.size(); ++k) {
    if (!takes_part(k) || !wires.waits(sites[k], sites[k].channels)) continue;
    const Node partners = graph_.add_node();
    graph_.add_arc(partners, own(flow_.offers[k] + 1));
    wires.read(sites[k], sites[k].channels, [&](Wire wire, bool others_only) {
      add_writers(partners, wire, others_only ? sites[k].process : none);
    });
  }
}

void SyncGraph::add_writers(Node partners, Wire wire, std::uint32_t left_out) {
  const std::span<const std::uint32_t> writers = writers_[wire];
  if (writers.empty()) return;
  Meets& meets = meets_[wire];
  const auto gap = std::ranges::equal_range(
      writers, left_out, {}, [&](std::uint32_t site) { return counts_.sites()[site].process; });
  if (gap.empty()) {
    if (meets.all == none) {
      meets.all = graph_.add_node();
      for (const std::uint32_t site : writers) graph_.add_arc(offer(site, true), meets.all);
    }
    return graph_.add_arc(meets.all, partners);
  }
  if (meets.before.empty()) {
    std::vector<Node> offers;
    offers.reserve(writers.size());
    for (const std::uint32_t site : writers) offers.push_back(offer(site, true));
    meets.before = running_meets(offers);
    std::ranges::reverse(offers);
    meets.from = running_meets(offers);
    std::ranges::reverse(meets.from);
  }
  graph_.add_arc(meets.before[static_cast<std::size_t>(gap.begin() - writers.begin())], partners);
  graph_.add_arc(meets.from[static_cast<std::size_t>(gap.end() - writers.begin())], partners);
}

// The meets of no offer, of the first, of the first two, and so on.
std::vector<SyncGraph::Node> SyncGraph::running_meets(const std::vector<Node>& offers) {
  std::vector<Node> meets{graph_.add_node()};
  for (const Node added : offers) {
    const Node next = graph_.add_node();
    graph_.add_arc(meets.back(), next);
    graph_.add_arc(added, next);
    meets.push_back(next);
  }
  return meets;
}

}  // namespace nestflow::concurrent::detail
