// The bottom-up sweep on an editable tree. Each closed cell keeps its summary, and an edit has those above it
// recomputed until one comes out unchanged.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/region_summary.hpp"

namespace nestflow::detail {

template <class Domain>
class SummaryCache final : public EditListener {
  static_assert(Domain::idempotent);

 public:
  using Map = typename Domain::Map;
  enum class State : std::uint8_t { absent, stale, current };

  struct Entry {
    MaybeReachable<Map> leaving;
    State state = State::absent;
    std::vector<Exit<Map>> exits;
    std::unique_ptr<RegionSummary<Domain>> region;
  };

  SummaryCache(std::shared_ptr<Cells> tree, const Domain& domain)
      : EditListener(std::move(tree)), sweep_{{domain}, *this, CellView(cells())} {}

  // Whether walks use the cell's summary. In some domains an action is applied as fast as its map.
  static bool covers(const Cell& cell) {
    return !requires { Domain::quick_actions; } || !cell.is_leaf();
  }

  void touch(CellId cell) override {
    if (entries_.empty()) return;
    if (!covers(cells()[cell])) {
      forget(cell);
      return touch_part(cell);
    }
    if (cells()[cell].has(Cell::entered)) {
      forget(cell);
      cell = cells().closed(cell);
    }
    if (cell >= entries_.size()) return;
    if (entries_[cell].region) entries_[cell].region->touch();
    invalidate(cell);
  }
  void touch_gap(CellId sequence, std::uint32_t place) override {
    touch_parts(sequence, [&](const RegionGraph& graph) { return graph.arc_at_gap(sequence, place); });
  }
  void forget(CellId cell) override {
    if (cell < entries_.size() && entries_[cell].state != State::absent) entries_[cell] = {};
  }

  // Call this after edits, before asking for summaries.
  void refresh() {
    if (entries_.size() < cells().capacity()) {
      if (entries_.empty()) entries_.reserve(cells().capacity() + (cells().capacity() / 8));
      entries_.resize(cells().capacity());
    }
    sweep_.stack = StackLimit(stack_per_level<Map>());
    if (!stale_.empty()) prefetch_above(stale_.front(), 6);
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows
    for (std::size_t k = 0; k < stale_.size(); ++k) {
      const CellId cell = stale_[k];
      // No summary depends on the root's, so that waits until it is asked for.
      if (entries_[cell].state == State::stale && cell != Cells::root && recompute(cell)) touch_part(cell);
    }
    stale_.clear();
  }

  void prefetch_above(CellId cell, std::size_t levels) const {
    cells().prefetch_above(cell, levels, entries_);
  }

  const Entry& operator[](CellId cell) {
    if (entries_[cell].state != State::current) recompute(cell);
    return entries_[cell];
  }

 private:
  using Path = MaybeReachable<Map>;

  // Walks one closed cell and the entered cells in it. The others are their summaries.
  struct Sweep : MapFlows<Domain> {
    SummaryCache& cache;
    CellView tree;
    Slots<Map> slots{0};
    StackLimit stack{};

    void act(Site site, Path& path) const {
      if (path && site.action != idle_action) this->domain.extend(*path, site);
    }

    template <bool>
    bool intercept(CellId s, Path& path) {
      if (tree.entered(s) || !covers(tree[s])) return false;
      with_label(*this, s, path, [&] { pass<true>(s, path); });
      return true;
    }

    template <bool, class Cycle>
    OneHead<Map> heads(CellId loop, Path& path, Cycle cycle) {
      OneHead<Map> result = this->closure_head(loop, path, cycle);
      if (!Domain::forward && result.head && tree.kind(loop) == Kind::endless_loop) {
        Path stopping = result.head;
        this->meet(slots[nowhere], stopping);
      }
      return result;
    }
    void through_body(CellId s, Path& path) { this->follow(path, cache[tree.body(s)].leaving); }
    template <bool, bool Wanted>
    void into_body(CellId s, Path& path) {
      pass<Wanted>(tree.body(s), path);
    }

    // Takes a path to a cell's exits, and with `Wanted` to its end too.
    template <bool Wanted>
    void pass(CellId s, Path& path) {
      if (!path) return;
      const Entry& summary = cache[s];
      for (const auto& [slot, rest] : summary.exits) {
        Path whole = path;
        this->domain.append(*whole, rest);
        this->meet(slots[slot], whole);
      }
      if (Wanted) this->follow(path, summary.leaving);
    }
  };

  void invalidate(CellId cell) {
    if (entries_[cell].state != State::current) return;
    entries_[cell].state = State::stale;
    stale_.push_back(cell);
  }

  template <class FindArc>
  void touch_parts(CellId parent, FindArc find) {
    const CellId top = cells().closed(parent);
    if (top >= entries_.size()) return;
    if (entries_[top].region) entries_[top].region->touch_arc(find);
    invalidate(top);
  }

  void touch_part(CellId part) {
    touch_parts(cells().parent(part), [&](const RegionGraph& graph) { return graph.arc_of(part); });
  }

  // Tells whether the summary changed.
  [[gnu::noinline]] bool recompute(CellId id) {
    bool changed = false;
    if (sweep_.stack.reached()) {
      sweep_.stack.extend([&] { changed = recompute(id); });
      return changed;
    }
    const Domain& domain = sweep_.domain;
    Entry& entry = entries_[id];
    std::size_t exits = 0;
    const auto store_exit = [&](Slot slot, Map&& map) {
      // Going forward, nothing follows from a path that stops.
      if (Domain::forward && slot == nowhere) return;
      if (exits == entry.exits.size()) {
        entry.exits.push_back({slot, std::move(map)});
        changed = true;
      } else {
        changed |= std::exchange(entry.exits[exits].slot, slot) != slot;
        changed |= store_map(domain, entry.exits[exits].value, std::move(map));
      }
      ++exits;
    };

    Path path = domain.identity();
    if (cells()[id].is_region_root()) {
      summarize_region(id, path, store_exit);
    } else if (cells()[id].kind == Kind::simple) {
      sweep_.act(sweep_.tree.action(id), path);
    } else {
      entry.region.reset();
      const auto frame = sweep_.slots.open_frame();
      Walk<Sweep, false>::compound(sweep_, id, path);
      sweep_.slots.close_frame(frame, store_exit);
    }

    if (exits != entry.exits.size()) {
      entry.exits.erase(entry.exits.begin() + static_cast<std::ptrdiff_t>(exits), entry.exits.end());
      changed = true;
    }
    if (path && entry.leaving) {
      changed |= store_map(domain, *entry.leaving, std::move(*path));
    } else if (path || entry.leaving) {
      entry.leaving = std::move(path);
      changed = true;
    }
    entry.state = State::current;
    return changed;
  }

  template <class StoreExit>
  [[gnu::noinline]] void summarize_region(CellId root, Path& leaving, StoreExit& store_exit) {
    std::unique_ptr<RegionSummary<Domain>>& region = entries_[root].region;
    if (!region) region = std::make_unique<RegionSummary<Domain>>();
    const auto summarize = [&](const RegionGraph& graph, const RegionGraph::Arc& arc, auto edge) {
      const auto frame = sweep_.slots.open_frame();
      Path path = sweep_.domain.identity();
      walk_arc<false>(sweep_, graph, arc, path);
      sweep_.slots.close_frame(frame,
                               [&](Slot slot, Map&& map) { edge(graph.node_of(slot), std::move(map)); });
      if (path) edge(arc.to, std::move(*path));
    };
    region->refresh(sweep_.domain, cells(), root, summarize);
    leaving.reset();
    region->for_each_result(sweep_.domain, [&](std::uint32_t terminal, Map&& map) {
      if (terminal == RegionGraph::sink) {
        leaving = std::move(map);
      } else {
        store_exit(region->graph().exit_slot(terminal), std::move(map));
      }
    });
  }

  Sweep sweep_;
  std::vector<Entry> entries_;
  std::vector<CellId> stale_;
};

}  // namespace nestflow::detail
