#include "nestflow/concurrent/event_graph.hpp"

#include "nestflow/concurrent/detail/spanner.hpp"

namespace nestflow::concurrent {
namespace detail {

Spanner::Spanner(const Routes& routes, const ProcessGraphs& graphs)
    : routes_(routes),
      graphs_(graphs),
      wires_(routes.program()),
      active_(graphs.size()),
      visited_(graphs.size()),
      offered_(routes.sites().size()),
      ranks_(graphs.size(), none),
      parents_(graphs.size(), none),
      partners_(routes.sites().size(), none),
      writers_(wires_.size()),
      waiting_(wires_.size()) {
  order_.reserve(graphs.size());
  for (const std::uint32_t start : graphs.starts) activate(start, none);
}

void Spanner::activate(std::uint32_t node, std::uint32_t parent) {
  if (visited_[node]) return;
  visited_[node] = true;
  parents_[node] = parent;
  active_.push(node);
}

std::uint32_t Spanner::next() {
  const std::uint32_t node = active_.pop_next();
  if (node == none) return none;
  ranks_[node] = static_cast<std::uint32_t>(order_.size());
  order_.push_back(node);
  return node;
}

void Spanner::pass(std::uint32_t node) {
  for (const std::uint32_t arc : graphs_.arcs_from[node]) activate(graphs_.arcs[arc].to, node);
}

bool Spanner::try_link(Waiter waiter, Wire wire) {
  const std::uint32_t node = graphs_.offers[waiter.site];
  if (visited_[node + 1]) return true;
  partners_[waiter.site] = writers_[wire].partner(routes_, routes_.sites()[waiter.site], waiter.others_only);
  if (partners_[waiter.site] == none) return false;
  activate(node + 1, node);
  return true;
}

void Spanner::offer(std::uint32_t site, const ChannelSet& channels) {
  const Site& at = routes_.sites()[site];
  offered_[site] = true;
  // A wire has news twice at most, so its waiters cost linear time in all.
  wires_.written(at, channels, [&](Wire wire) {
    if (!writers_[wire].add(routes_, site)) return;
    std::erase_if(waiting_[wire], [&](Waiter waiter) { return try_link(waiter, wire); });
  });
  if (!wires_.waits(at, channels)) activate(graphs_.offers[site] + 1, graphs_.offers[site]);
  wires_.read(at, channels, [&](Wire wire, bool others_only) {
    if (!try_link({site, others_only}, wire)) waiting_[wire].push_back({site, others_only});
  });
}

void Spanner::span() {
  for (std::uint32_t node = next(); node != none; node = next()) {
    const ProcessGraphs::Node& at = graphs_.nodes[node];
    at.offers() ? offer(at.site, routes_.sites()[at.site].channels) : pass(node);
  }
}

EventGraph Spanner::graph() const {
  using Phase = EventGraph::Event::Phase;
  EventGraph graph;
  graph.events.reserve(order_.size());
  for (const std::uint32_t node : order_) {
    const ProcessGraphs::Node& at = graphs_.nodes[node];
    EventGraph::Event& event = graph.events.emplace_back(
        EventGraph::Event{at.process, at.step.statement, at.step.elementary() ? at.step.action : none});
    if (parents_[node] != none) event.parent = ranks_[parents_[node]];
    if (at.site == none) continue;
    event.action = routes_.sites()[at.site].action;
    event.phase = at.offers() ? Phase::offer : Phase::completion;
    if (at.completes() && partners_[at.site] != none) event.link = ranks_[graphs_.offers[partners_[at.site]]];
  }
  for (std::uint32_t site = 0; site < offered_.size(); ++site) {
    if (offered_[site] && !visited_[graphs_.offers[site] + 1]) graph.blocked.push_back(site);
  }
  return graph;
}

}  // namespace detail

EventGraph algorithm_a(const Routes& routes) {
  const detail::ProcessGraphs graphs(routes);
  detail::Spanner spanner(routes, graphs);
  spanner.span();
  return spanner.graph();
}

}  // namespace nestflow::concurrent
