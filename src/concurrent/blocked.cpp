#include "nestflow/concurrent/blocked.hpp"

#include <algorithm>

#include "concurrent/message_counts.hpp"

namespace nestflow::concurrent {
namespace {

class BlockageFinder {
 public:
  explicit BlockageFinder(const Program& program)
      : counts_(detail::summarized_routes(program)),
        routes_(counts_.routes()),
        wires_(program),
        is_blocked_(routes_.sites().size()) {
    result_.cut_off.resize(program.procedures.size());
  }

  Blockage find() && {
    std::vector<Adjacency::Pair> by_process;
    for (std::uint32_t number = 0; number < routes_.sites().size(); ++number) {
      const Site& site = counts_.sites()[number];
      if (!counts_.offered(number) || counts_.reached(counts_.flow().offers[number] + 1)) continue;
      is_blocked_[number] = true;
      by_process.emplace_back(site.process, static_cast<std::uint32_t>(result_.blocked.size()));
      result_.blocked.push_back({.site = site, .starved = counts_.starved(number)});
    }
    if (result_.blocked.empty()) return std::move(result_);
    find_obstacles({routes_.program().procedures.size(), by_process});
    for (std::uint32_t k = 0; k < result_.blocked.size(); ++k) name_others(k);
    cut_off();
    return std::move(result_);
  }

 private:
  // One more than are named, and the asker itself.
  static constexpr std::size_t most_kept = most_named + 2;

  // For each wire, the blocked sites in the processes of its writers that are never reached.
  void find_obstacles(const Adjacency& blocked_in) {
    obstacles_.resize(wires_.size());
    absent_.resize(wires_.size());
    for (std::uint32_t number = 0; number < routes_.sites().size(); ++number) {
      if (counts_.offered(number)) continue;
      const Site& site = counts_.sites()[number];
      wires_.written(site, site.computed ? ChannelSet::bottom() : site.channels, [&](detail::Wire wire) {
        absent_[wire] = true;
        std::vector<std::uint32_t>& kept = obstacles_[wire];
        for (const std::uint32_t k : blocked_in[site.process]) {
          if (kept.size() == most_kept || (!kept.empty() && kept.back() >= k)) break;
          kept.push_back(k);
        }
      });
    }
  }

  // Breadth first, and bounded, so that a cycle of n receives does not cost n².
  void name_others(std::uint32_t asker) {
    Blocked& blocked = result_.blocked[asker];
    std::vector<std::uint32_t> set{asker};
    for (std::size_t k = 0; k < set.size() && set.size() < most_kept; ++k) {
      const Site& site = result_.blocked[set[k]].site;
      wires_.read(site, site.channels, [&](detail::Wire wire, bool /*others_only*/) {
        if (k == 0 && absent_[wire]) blocked.has_partner = true;
        for (const std::uint32_t other : obstacles_[wire]) {
          if (set.size() < most_kept && std::ranges::find(set, other) == set.end()) set.push_back(other);
        }
      });
    }
    blocked.more = set.size() == most_kept;
    blocked.others.assign(set.begin() + 1, set.end() - (blocked.more ? 1 : 0));
  }

  std::vector<bool> reachable(const detail::ProcessGraphs& flow, bool past_blocked) const {
    std::vector<bool> seen(flow.size());
    for (std::vector<std::uint32_t> todo = flow.starts; !todo.empty();) {
      const std::uint32_t node = todo.back();
      todo.pop_back();
      if (seen[node]) continue;
      seen[node] = true;
      if (!past_blocked && flow.nodes[node].completes() && is_blocked_[flow.nodes[node].site]) continue;
      for (const std::uint32_t arc : flow.arcs_from[node]) todo.push_back(flow.arcs[arc].to);
    }
    return seen;
  }

  void cut_off() {
    for (const Blocked& blocked : result_.blocked) {
      const std::uint32_t process = blocked.site.process;
      result_.cut_off[process].resize(routes_.program().procedures[process].tree.size());
    }
    const detail::ProcessGraphs& flow = counts_.flow();
    const std::vector<bool> by_paths = reachable(flow, true);
    const std::vector<bool> by_runs = reachable(flow, false);
    for (std::uint32_t node = 0; node < flow.size(); ++node) {
      const detail::ProcessGraphs::Node& at = flow.nodes[node];
      if (by_paths[node] && !by_runs[node] && at.step.has(detail::Step::in_before)) {
        result_.cut_off[at.process][at.step.statement] = true;
      }
    }
  }

  detail::MessageCounts counts_;
  const Routes& routes_;
  detail::Wires wires_;
  std::vector<bool> is_blocked_, absent_;
  std::vector<std::vector<std::uint32_t>> obstacles_;
  Blockage result_;
};

}  // namespace

Blockage find_blocked(const Program& program) { return BlockageFinder(program).find(); }

}  // namespace nestflow::concurrent
