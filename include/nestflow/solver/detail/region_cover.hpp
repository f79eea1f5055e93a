// The cover of a region, for maps that have a closed form.
#pragma once

#include <algorithm>
#include <boost/container/flat_map.hpp>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/elimination.hpp"
#include "nestflow/solver/detail/induced_graph.hpp"

namespace nestflow::detail {

// The induced graph with a map on each arc, and further nodes for its entries and exits.
//
// With idempotent maps every product is exact, and a few passes over the arcs in source order usually reach
// the same answer for less than elimination costs. A graph that needs many passes is eliminated after all.
template <class Domain>
class RegionCover {
 public:
  using Map = typename Domain::Map;
  using Value = typename Domain::Value;

  RegionCover(const Domain& domain, const Layout& tree, const Region& region)
      : graph(tree, region), domain_(domain), size_(graph.size()) {
    arcs_.reserve(2 * graph.segments.size());
    exits.emplace(nowhere, add_terminal());
    entry = add_terminal();
  }

  std::uint32_t size() const { return size_; }
  std::uint32_t add_terminal() { return size_++; }
  void add_arc(std::uint32_t from, std::uint32_t to, Map map) {
    arcs_.emplace_back(from, to, std::move(map));
  }

  // The summaries from `entry`, by node; only those of exits matter.
  std::vector<MaybeReachable<Map>> summaries() {
    if constexpr (Domain::idempotent) {
      std::vector<MaybeReachable<Map>> maps(size_);
      maps[entry] = domain_.identity();
      const auto append = [&](const Map& f, Map& path) { domain_.append(path, f); };
      const auto meet = [&](Map& f, const Map& g) { return domain_.meet_maps(f, g); };
      if (iterate<true, Map>(maps, append, meet)) {
        // Going backward, a path may stop anywhere, so that cycles with no way out are solved too.
        for (std::uint32_t node = 0; !Domain::forward && node < graph.size(); ++node) {
          if (maps[node]) lower<Map>(maps[graph.size()], *maps[node], meet);
        }
        return maps;
      }
    }
    return elimination().summaries(entry);
  }

  // Given the values at the entries, or at the exits, fills in every node's.
  void substitute(std::vector<MaybeReachable<Value>>& values) {
    if constexpr (Domain::idempotent) {
      std::vector<MaybeReachable<Value>> tried = values;
      for (std::uint32_t node = 0; !Domain::forward && node < size_; ++node) {
        if (!tried[node]) tried[node] = domain_.top();
      }
      const auto apply = [&](const Map& f, Value& x) { domain_.apply(f, x); };
      const auto meet = [&](Value& x, const Value& y) { return domain_.meet(x, y); };
      if (iterate<Domain::forward, Value>(tried, apply, meet)) return values.swap(tried);
    }
    elimination().substitute(values);
  }

  InducedGraph graph;
  std::uint32_t entry = none;
  boost::container::flat_map<Slot, std::uint32_t> exits;
  std::vector<std::pair<Slot, std::uint32_t>> further_entries;

 private:
  static constexpr std::uint32_t most_passes = 12;

  struct Arc {
    Arc(std::uint32_t source, std::uint32_t target, Map f) : from(source), to(target), map(std::move(f)) {}
    std::uint32_t from, to;
    Map map;
  };

  template <class T, class Meet>
  static bool lower(MaybeReachable<T>& held, T x, Meet meet) {
    if (held) return meet(*held, x);
    held = std::move(x);
    return true;
  }

  // False if it gives up.
  template <bool Along, class T, class Step, class Meet>
  bool iterate(std::vector<MaybeReachable<T>>& held, Step step, Meet meet) const {
    if (elimination_) return false;
    // Time counts the arcs passed. An arc is skipped if its source has not changed for a whole pass.
    const std::size_t arcs = arcs_.size();
    std::vector<std::size_t> changed(size_);
    std::size_t last_change = 0;
    for (std::size_t time = 0; time < most_passes * arcs;) {
      for (std::size_t k = 0; k < arcs; ++k) {
        const Arc& arc = arcs_[Along ? k : arcs - 1 - k];
        const std::uint32_t from = Along ? arc.from : arc.to;
        const std::uint32_t to = Along ? arc.to : arc.from;
        ++time;
        // Passing a word costs less than a branch that is guessed wrong.
        if ((sizeof(Value) > sizeof(Word) && changed[from] + arcs < time) || !held[from]) continue;
        T x = *held[from];
        step(arc.map, x);
        const bool lowered = lower<T>(held[to], std::move(x), meet);
        changed[to] = lowered ? time : changed[to];
        last_change = lowered ? time : last_change;
      }
      if (last_change + arcs <= time) return true;
    }
    return false;
  }

  const Elimination<Domain>& elimination() {
    if (!elimination_) {
      elimination_.emplace(domain_, graph.owners);
      while (elimination_->size() < size_) elimination_->add_terminal();
      elimination_->make_terminal(leaving_point);
      for (Arc& arc : arcs_) elimination_->add_arc(arc.from, arc.to, std::move(arc.map));
      arcs_ = {};
      elimination_->eliminate();
    }
    return *elimination_;
  }

  const Domain& domain_;
  std::uint32_t size_;
  std::vector<Arc> arcs_;
  std::optional<Elimination<Domain>> elimination_;
};

}  // namespace nestflow::detail
