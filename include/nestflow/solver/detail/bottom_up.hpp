// The bottom-up sweep: summaries, built only for loop bodies and regions, which is where they are used.
#pragma once

#include <boost/container/small_vector.hpp>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/set_domain.hpp"
#include "nestflow/solver/detail/induced_graph.hpp"
#include "nestflow/solver/detail/region_cover.hpp"
#include "nestflow/solver/detail/walk.hpp"

namespace nestflow::detail {

// A map from a statement's one entry to each exit that a path leads to.
template <class Map>
struct Summary {
  MaybeReachable<Map> leaving;
  Exits<Map> exits;
};

template <class Value>
struct SolvedRegion {
  InducedGraph graph;
  std::vector<MaybeReachable<Value>> values;  // by node
};

// The members that other sweeps call are defined below the class, so that `extern template` holds for them.
template <class Domain, class View = LayoutView>
class BottomUp : public MapFlows<Domain> {
 public:
  using Map = typename Domain::Map;
  using Value = typename Domain::Value;
  using Ref = typename View::Ref;
  using MapFlows<Domain>::domain;
  using MapFlows<Domain>::follow;

  BottomUp(const View& view, const Domain& algebra);
  BottomUp(const BottomUp&) = delete;
  BottomUp& operator=(const BottomUp&) = delete;
  ~BottomUp();

  // A summary is built at its first use, and the top-down sweep drops it at its last.
  Summary<Map>& body(Ref loop);
  void drop_body(Ref loop);
  // From the value on the near side of a region, and those that `jumps` holds at its other entries or exits.
  SolvedRegion<Value> solve_region(Statement root, MaybeReachable<Value> x, Slots<Value>& jumps);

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
  [[gnu::noinline]] void region(Statement root, MaybeReachable<Map>& path) {
    if (!path) return;
    RegionCover<Domain>& cover = *region_cover(root, true);
    const std::vector<MaybeReachable<Map>> maps = cover.summaries();
    for (const auto& [slot, node] : cover.exits) {
      if (maps[node]) escape(*path, slot, *maps[node]);
    }
    follow(path, maps[leaving_point]);
  }

 private:
  [[gnu::noinline]] void escape(const Map& path, Slot slot, const Map& rest) {
    MaybeReachable<Map> whole = path;
    domain.append(*whole, rest);
    this->meet(slots[slot], whole);
  }

  std::unique_ptr<RegionCover<Domain>>& region_cover(Statement root, bool with_exits) {
    const Layout& layout = tree.layout();
    const std::uint32_t index = layout.region_index(root);
    regions_.resize(layout.regions.size());
    if (!regions_[index]) regions_[index] = derive_cover(layout.regions[index], with_exits);
    return regions_[index];
  }

  [[gnu::noinline]] std::unique_ptr<RegionCover<Domain>> derive_cover(const Region& region, bool with_exits) {
    auto cover = std::make_unique<RegionCover<Domain>>(domain, tree.layout(), region);
    const InducedGraph& graph = cover->graph;
    cover->add_arc(cover->entry, entering_point, domain.identity());
    for (const Statement s : region.root == 0 ? tree.layout().entries : std::vector<Statement>()) {
      cover->further_entries.emplace_back(tree[s].label, cover->add_terminal());
      cover->add_arc(cover->size() - 1, tree[s].label - graph.first, domain.identity());
    }
    for (const Segment& segment : graph.segments) {
      const auto frame = slots.open_frame();
      MaybeReachable<Map> path = domain.identity();
      Walk<BottomUp, false>::segment(*this, segment, path);
      if (path) cover->add_arc(segment.from, segment.to, std::move(*path));
      slots.close_frame(frame, [&](Slot slot, Map&& map) {
        if (graph.holds(slot)) return cover->add_arc(segment.from, slot - graph.first, std::move(map));
        if (!with_exits) return;
        const auto [exit, fresh] = cover->exits.emplace(slot, cover->size());
        if (fresh) cover->add_terminal();
        cover->add_arc(segment.from, exit->second, std::move(map));
      });
    }
    return cover;
  }

  boost::container::small_vector<std::optional<Summary<Map>>, 4> bodies_;
  std::vector<std::unique_ptr<RegionCover<Domain>>> regions_;
};

template <class Domain, class View>
BottomUp<Domain, View>::BottomUp(const View& view, const Domain& algebra)
    : MapFlows<Domain>{algebra}, tree(view), slots(view.slots()), bodies_(view.loops()) {}

template <class Domain, class View>
BottomUp<Domain, View>::~BottomUp() = default;

template <class Domain, class View>
auto BottomUp<Domain, View>::body(Ref loop) -> Summary<Map>& {
  const std::uint32_t k = tree.loop(loop);
  if (k < bodies_.size() && bodies_[k]) return *bodies_[k];
  const auto frame = slots.open_frame();
  MaybeReachable<Map> path = domain.identity();
  Walk<BottomUp, false>::part(*this, tree.body(loop), path);
  if (k >= bodies_.size()) bodies_.resize(std::size_t{k} + 1);
  Summary<Map>& summary = bodies_[k].emplace();
  summary.leaving = std::move(path);
  slots.close_frame(frame, summary.exits);
  return summary;
}

template <class Domain, class View>
void BottomUp<Domain, View>::drop_body(Ref loop) {
  bodies_[tree.loop(loop)].reset();
}

template <class Domain, class View>
auto BottomUp<Domain, View>::solve_region(Statement root, MaybeReachable<Value> x, Slots<Value>& jumps)
    -> SolvedRegion<Value> {
  const auto cover = std::move(region_cover(root, !Domain::forward));
  std::vector<MaybeReachable<Value>> values(cover->size());
  if constexpr (Domain::forward) {
    values[cover->entry] = std::move(x);
    for (const auto& [slot, node] : cover->further_entries) values[node] = jumps.take(slot);
  } else {
    values[leaving_point] = std::move(x);
    for (const auto& [slot, node] : cover->exits) values[node] = jumps[slot];
  }
  cover->substitute(values);
  return {std::move(cover->graph), std::move(values)};
}

// All gen/kill analyses of a `Tree` share these, which the library holds compiled.
extern template class BottomUp<GenKillMaps<WordSet, Direction::forward, Confluence::some_path>>;
extern template class BottomUp<GenKillMaps<WordSet, Direction::forward, Confluence::all_paths>>;
extern template class BottomUp<GenKillMaps<WordSet, Direction::backward, Confluence::some_path>>;
extern template class BottomUp<GenKillMaps<WordSet, Direction::backward, Confluence::all_paths>>;
extern template class BottomUp<GenKillMaps<FactSet, Direction::forward, Confluence::some_path>>;
extern template class BottomUp<GenKillMaps<FactSet, Direction::forward, Confluence::all_paths>>;
extern template class BottomUp<GenKillMaps<FactSet, Direction::backward, Confluence::some_path>>;
extern template class BottomUp<GenKillMaps<FactSet, Direction::backward, Confluence::all_paths>>;

}  // namespace nestflow::detail
