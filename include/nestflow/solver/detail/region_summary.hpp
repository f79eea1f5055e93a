// The maps of a region's paths, kept current without eliminating again.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/path_expressions.hpp"
#include "nestflow/solver/detail/region_graph.hpp"
#include "nestflow/support/worklist.hpp"

namespace nestflow::detail {

// Brings a kept map up to date, in a domain where new facts change it.
template <class Domain, class Map>
const Map& current_map(const Domain& domain, const Map& kept) {
  if constexpr (requires { domain.cover_new_facts(kept); }) domain.cover_new_facts(kept);
  return kept;
}

// Stores a map, and tells whether it differs from the one that was there.
template <class Domain, class Map>
bool store_map(const Domain& domain, Map& stored, Map&& fresh) {
  if (current_map(domain, stored) == fresh) return false;
  stored = std::forward<Map>(fresh);
  return true;
}

// Each way out of an arc of the region's graph, by its end or by a jump, is an *edge* with a map of its own.
template <class Domain>
class RegionSummary {
 public:
  using Map = typename Domain::Map;

  const RegionGraph& graph() const { return *graph_; }
  const PathExpressions& paths() const { return paths_; }
  const Map& map(std::uint32_t expression) const { return maps_[expression]; }

  // The graph may have changed.
  void touch() { graph_.reset(); }
  // Only the map of one arc may have. `find(graph)` gives it.
  template <class Find>
  void touch_arc(Find find) {
    if (!graph_) return;
    const std::uint32_t arc = find(*graph_);
    if (arc == none || stale_.size() > graph_->arcs().size()) return touch();
    stale_.push_back(arc);
  }

  // `summarize(graph, arc, edge)` calls `edge(node, Map&&)` for each edge of an arc.
  template <class Summarize>
  void refresh(const Domain& domain, const Cells& cells, CellId root, Summarize summarize) {
    std::ranges::sort(stale_);
    stale_.erase(std::unique(stale_.begin(), stale_.end()), stale_.end());
    for (const std::uint32_t arc : stale_) {
      if (graph_ && !recompute_arc(domain, arc, summarize)) touch();
    }
    stale_.clear();
    if (!graph_) rebuild(domain, cells, root, summarize);
    for (std::uint32_t k = work_.pop_lowest(); k != none; k = work_.pop_lowest()) {
      store(domain, k, evaluate(domain, paths_[k]));
    }
  }

  // Calls `visit(terminal, Map&&)` with the paths from the source to each terminal that it reaches.
  template <class Visit>
  void for_each_result(const Domain& domain, Visit visit) const {
    for (const auto [terminal, expression] : paths_.results()) {
      visit(terminal, Map(current_map(domain, maps_[expression])));
    }
    if (paths_.core().empty()) return;
    std::vector<MaybeReachable<Map>> paths(graph_->nodes());
    paths[RegionGraph::source] = domain.identity();
    for (bool changed = true; std::exchange(changed, false);) {
      for (const auto [from, to, expression] : paths_.core()) {
        MaybeReachable<Map> path = paths[from];
        if (!path) continue;
        domain.append(*path, maps_[expression]);
        if (paths[to]) domain.meet_maps(*path, *paths[to]);
        changed |= std::exchange(paths[to], path) != path;
      }
    }
    for (std::uint32_t terminal = RegionGraph::sink; terminal < graph_->terminals(); ++terminal) {
      if (paths[terminal]) visit(terminal, std::move(*paths[terminal]));
    }
  }

 private:
  using Operation = PathExpressions::Operation;

  // False if its edges are others now.
  template <class Summarize>
  bool recompute_arc(const Domain& domain, std::uint32_t arc, Summarize& summarize) {
    std::uint32_t k = first_edges_[arc];
    const std::uint32_t end = first_edges_[arc + 1];
    bool same = true;
    summarize(*graph_, graph_->arcs()[arc], [&](std::uint32_t node, Map&& fresh) {
      same = same && k < end && edges_[k].second == node;
      if (same) store(domain, k++, std::move(fresh));
    });
    return same && k == end;
  }

  template <class Summarize>
  void rebuild(const Domain& domain, const Cells& cells, CellId root, Summarize& summarize) {
    const RegionGraph& graph = graph_.emplace(cells, root);
    std::vector<PathExpressions::Edge> edges;
    std::vector<Map> maps;
    edges.reserve(2 * graph.arcs().size());
    maps.reserve(edges.capacity());
    first_edges_.assign(1, 0);
    for (const RegionGraph::Arc& arc : graph.arcs()) {
      summarize(graph, arc, [&](std::uint32_t node, Map&& fresh) {
        edges.emplace_back(arc.from, node);
        maps.push_back(std::move(fresh));
      });
      first_edges_.push_back(static_cast<std::uint32_t>(edges.size()));
    }
    const std::pair nodes(graph.nodes(), graph.terminals());
    if (edges == edges_ && nodes == nodes_) {
      for (std::uint32_t k = 0; k < maps.size(); ++k) store(domain, k, std::move(maps[k]));
      return;
    }
    edges_ = std::move(edges);
    nodes_ = nodes;
    paths_ = PathExpressions(graph.nodes(), graph.terminals(), edges_,
                             Domain::forward ? none : RegionGraph::first_exit_node);
    work_ = PriorityWorklist(paths_.size());
    maps_ = std::move(maps);
    maps_.reserve(paths_.size());
    for (auto k = static_cast<std::uint32_t>(maps_.size()); k < paths_.size(); ++k) {
      maps_.push_back(evaluate(domain, paths_[k]));
    }
  }

  void store(const Domain& domain, std::uint32_t expression, Map&& fresh) {
    if (!store_map(domain, maps_[expression], std::move(fresh))) return;
    for (const std::uint32_t user : paths_.users(expression)) work_.push(user);
  }

  Map evaluate(const Domain& domain, const PathExpressions::Expression& expression) const {
    if (expression.operation == Operation::identity) return domain.identity();
    Map f = current_map(domain, maps_[expression.first]);
    if (expression.operation == Operation::then) {
      domain.append(f, maps_[expression.second]);
    } else if (expression.operation == Operation::meet) {
      domain.meet_maps(f, maps_[expression.second]);
    } else {
      domain.star(f);
    }
    return f;
  }

  std::optional<RegionGraph> graph_;
  std::vector<std::uint32_t> stale_;        // arcs
  std::vector<std::uint32_t> first_edges_;  // by arc
  // What `paths_` was made for.
  std::vector<PathExpressions::Edge> edges_;
  std::pair<std::uint32_t, std::uint32_t> nodes_;
  PathExpressions paths_;
  std::vector<Map> maps_;     // by expression
  PriorityWorklist work_{0};  // expressions with an operand that changed
};

}  // namespace nestflow::detail
