// The bottom-up sweep: summaries, built only for loop bodies and regions, which is where they are used.
#pragma once

#include <boost/container/flat_map.hpp>
#include <boost/container/small_vector.hpp>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/elimination.hpp"
#include "nestflow/solver/detail/induced_graph.hpp"
#include "nestflow/solver/detail/walk.hpp"

namespace nestflow::detail {

// A map from a statement's one entry to each exit that a path leads to.
template <class Map>
struct Summary {
  MaybeReachable<Map> leaving;
  Exits<Map> exits;
};

template <class Domain>
struct RegionCover {
  RegionCover(const Domain& domain, const Layout& tree, const Region& region)
      : graph(tree, region), elimination(domain, graph.owners), entry(elimination.add_terminal()) {}

  InducedGraph graph;
  Elimination<Domain> elimination;
  std::uint32_t entry;
  boost::container::flat_map<Slot, std::uint32_t> exits;
  std::vector<std::pair<Slot, std::uint32_t>> further_entries;
};

template <class Domain>
class BottomUp : public MapFlows<Domain> {
 public:
  using Map = typename Domain::Map;
  using MapFlows<Domain>::domain;
  using MapFlows<Domain>::follow;

  BottomUp(const Layout& layout, const Domain& algebra)
      : MapFlows<Domain>{algebra},
        tree(layout),
        nodes(layout.nodes.data()),
        slots(layout.slots),
        bodies_(layout.loops.size()),
        regions_(layout.regions.size()) {}

  void summarize(Statement s, Summary<Map>& summary) {
    const auto frame = slots.open_frame();
    MaybeReachable<Map> path = domain.identity();
    Walk<BottomUp, false>::statement(*this, s, path);
    summary.leaving = std::move(path);
    slots.close_frame(frame, summary.exits);
  }

  // Each of these is built at its first use, and the top-down sweep resets it at its last.
  std::optional<Summary<Map>>& body(Statement loop) {
    std::optional<Summary<Map>>& summary = bodies_[nodes[loop].extra];
    if (!summary) summarize(loop + 1, summary.emplace());
    return summary;
  }

  std::unique_ptr<RegionCover<Domain>>& region_cover(Statement root, bool with_exits) {
    const std::uint32_t index = tree.region_index(root);
    if (!regions_[index]) regions_[index] = derive_cover(tree.regions[index], with_exits);
    return regions_[index];
  }

  // What the walk needs.
  const Layout& tree;
  const Node* nodes;
  Slots<Map> slots;

  template <bool, class Cycle>
  OneHead<Map> heads(Statement loop, MaybeReachable<Map>& path, Cycle cycle) {
    OneHead<Map> result = this->closure_head(loop, path, cycle);
    if (!Domain::forward && result.head && nodes[loop].kind == Kind::endless_loop) {
      escape(*result.head, nowhere, domain.identity());
    }
    return result;
  }

  void through_body(Statement loop, MaybeReachable<Map>& path) { follow(path, body(loop)->leaving); }

  template <bool, bool Wanted>
  void into_body(Statement loop, MaybeReachable<Map>& path) {
    if (!path) return;
    Summary<Map>& summary = *body(loop);
    for (const auto& [slot, map] : summary.exits) escape(*path, slot, map);
    if (Domain::forward) summary.exits.clear();
    if (Wanted) follow(path, summary.leaving);
  }

  template <bool>
  void region(Statement root, MaybeReachable<Map>& path) {
    if (!path) return;
    const RegionCover<Domain>& cover = *region_cover(root, true);
    const std::vector<MaybeReachable<Map>> maps = cover.elimination.summaries(cover.entry);
    for (const auto& [slot, node] : cover.exits) {
      if (maps[node]) escape(*path, slot, *maps[node]);
    }
    follow(path, maps[leaving_point]);
  }

 private:
  void escape(const Map& path, Slot slot, const Map& rest) {
    MaybeReachable<Map> whole = path;
    domain.append(*whole, rest);
    this->meet(slots[slot], whole);
  }

  [[gnu::noinline]] std::unique_ptr<RegionCover<Domain>> derive_cover(const Region& region, bool with_exits) {
    auto cover = std::make_unique<RegionCover<Domain>>(domain, tree, region);
    const InducedGraph& graph = cover->graph;
    Elimination<Domain>& elimination = cover->elimination;
    elimination.make_terminal(leaving_point);
    elimination.add_arc(cover->entry, entering_point, domain.identity());
    cover->exits.emplace(nowhere, elimination.nowhere());
    for (const Statement s : region.root == 0 ? tree.entries : std::vector<Statement>()) {
      cover->further_entries.emplace_back(nodes[s].label, elimination.add_terminal());
      elimination.add_arc(elimination.size() - 1, nodes[s].label - graph.first, domain.identity());
    }
    for (const Segment& segment : graph.segments) {
      const auto frame = slots.open_frame();
      MaybeReachable<Map> path = domain.identity();
      Walk<BottomUp, false>::segment(*this, segment, path);
      if (path) elimination.add_arc(segment.from, segment.to, std::move(*path));
      slots.close_frame(frame, [&](Slot slot, Map&& map) {
        if (graph.holds(slot)) return elimination.add_arc(segment.from, slot - graph.first, std::move(map));
        if (!with_exits) return;
        const auto [exit, fresh] = cover->exits.emplace(slot, elimination.size());
        if (fresh) elimination.add_terminal();
        elimination.add_arc(segment.from, exit->second, std::move(map));
      });
    }
    elimination.eliminate();
    return cover;
  }

  boost::container::small_vector<std::optional<Summary<Map>>, 4> bodies_;
  std::vector<std::unique_ptr<RegionCover<Domain>>> regions_;
};

}  // namespace nestflow::detail
