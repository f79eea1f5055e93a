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

template <class Domain, class View = LayoutView>
class BottomUp : public MapFlows<Domain> {
 public:
  using Map = typename Domain::Map;
  using Ref = typename View::Ref;
  using MapFlows<Domain>::domain;
  using MapFlows<Domain>::follow;

  BottomUp(const View& view, const Domain& algebra)
      : MapFlows<Domain>{algebra}, tree(view), slots(view.slots()), bodies_(view.loops()) {}

  void summarize(Ref s, Summary<Map>& summary) {
    const auto frame = slots.open_frame();
    MaybeReachable<Map> path = domain.identity();
    Walk<BottomUp, false>::statement(*this, s, path);
    summary.leaving = std::move(path);
    slots.close_frame(frame, summary.exits);
  }

  // Each of these is built at its first use, and the top-down sweep drops it at its last.
  Summary<Map>& body(Ref loop) {
    const std::uint32_t k = tree.loop(loop);
    if (k >= bodies_.size() || !bodies_[k]) {
      Summary<Map> summary;
      summarize(tree.body(loop), summary);
      if (k >= bodies_.size()) bodies_.resize(std::size_t{k} + 1);
      bodies_[k] = std::move(summary);
    }
    return *bodies_[k];
  }
  void drop_body(Ref loop) { bodies_[tree.loop(loop)].reset(); }

  std::unique_ptr<RegionCover<Domain>>& region_cover(Statement root, bool with_exits) {
    const Layout& layout = tree.layout();
    const std::uint32_t index = layout.region_index(root);
    regions_.resize(layout.regions.size());
    if (!regions_[index]) regions_[index] = derive_cover(layout.regions[index], with_exits);
    return regions_[index];
  }

  // What the walk needs.
  const View tree;
  StackLimit stack{stack_per_level<Map>()};
  Slots<Map> slots;

  template <bool, class Cycle>
  OneHead<Map> heads(Ref loop, MaybeReachable<Map>& path, Cycle cycle) {
    OneHead<Map> result = this->closure_head(tree.number(loop), path, cycle);
    if (!Domain::forward && result.head && tree.kind(loop) == Kind::endless_loop) {
      escape(*result.head, nowhere, domain.identity());
    }
    return result;
  }

  void through_body(Ref loop, MaybeReachable<Map>& path) { follow(path, body(loop).leaving); }

  template <bool, bool Wanted>
  void into_body(Ref loop, MaybeReachable<Map>& path) {
    if (!path) return;
    Summary<Map>& summary = body(loop);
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
    auto cover = std::make_unique<RegionCover<Domain>>(domain, tree.layout(), region);
    const InducedGraph& graph = cover->graph;
    Elimination<Domain>& elimination = cover->elimination;
    elimination.make_terminal(leaving_point);
    elimination.add_arc(cover->entry, entering_point, domain.identity());
    cover->exits.emplace(nowhere, elimination.nowhere());
    for (const Statement s : region.root == 0 ? tree.layout().entries : std::vector<Statement>()) {
      cover->further_entries.emplace_back(tree[s].label, elimination.add_terminal());
      elimination.add_arc(elimination.size() - 1, tree[s].label - graph.first, domain.identity());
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
