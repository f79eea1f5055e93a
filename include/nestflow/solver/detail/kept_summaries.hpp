// The bottom-up sweep on an editable tree: every cell keeps its summary, and an edit renews those above it
// until one comes out unchanged.
#pragma once

#include <algorithm>
#include <array>
#include <boost/container/static_vector.hpp>
#include <memory>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/bottom_up.hpp"
#include "nestflow/solver/detail/follower.hpp"
#include "nestflow/tree/detail/excerpt.hpp"

namespace nestflow::detail {

// Lets `Walk::any_loop` see one cell as statement 0 of a tree.
struct LoopView {
  LoopView(const Cells& cells, CellId id) : tree{cells[id].kind, cells[id].action, cells.details(id).loop} {}

  struct View {
    using Ref = Statement;
    Kind own_kind;
    Action own_action;
    Loop loop;
    Kind kind(Ref) const { return own_kind; }
    Action action(Ref) const { return own_action; }
    Action test(Ref) const { return loop.test; }
    Action step(Ref) const { return loop.step; }
    static Point point(Ref s, Side side) { return {s, side}; }
  } tree;
};

template <class Domain>
class KeptSummaries {
 public:
  using Map = typename Domain::Map;

  // Most statements have no further exits, so those take one pointer.
  class ExitList {
   public:
    const Exit<Map>* begin() const { return list_ ? list_->data() : nullptr; }
    const Exit<Map>* end() const { return list_ ? list_->data() + list_->size() : nullptr; }
    void add(Target target, Map map) {
      if (!list_) list_ = std::make_unique<std::vector<Exit<Map>>>();
      list_->push_back({target, std::move(map)});
    }
    std::vector<Exit<Map>> take() {
      return list_ ? std::move(*std::exchange(list_, nullptr)) : std::vector<Exit<Map>>();
    }
    bool operator==(const ExitList& other) const { return std::ranges::equal(*this, other); }

   private:
    std::unique_ptr<std::vector<Exit<Map>>> list_;
  };

  struct Kept {
    MaybeReachable<Map> leaving;
    ExitList exits;  // by target
    bool operator==(const Kept&) const = default;
  };

  // A cell with gotos or a custom operator, as a small tree in which its other parts are their summaries.
  struct Induced {
    Excerpt excerpt;
    std::vector<Map> maps;
  };

  KeptSummaries(const Cells& cells, const Domain& domain) : cells_(cells), maps_{domain} {}

  static bool needs_graph(const Cell& cell) {
    return cell.has(Cell::holds_jump | Cell::entered) || cell.kind == Kind::custom;
  }

  void touch(CellId cell) {
    if (cell >= entries_.size() || entries_[cell].state != State::current) return;
    entries_[cell].state = State::stale;
    stale_.push_back(cell);
  }

  void forget(CellId cell) {
    if (cell >= entries_.size()) return;
    entries_[cell] = {};
  }

  // Call this before asking for summaries. `renewed(cell)` is told of each cell whose parts may differ.
  // The summaries beside `path` are fetched meanwhile: waiting for memory is most of the cost.
  template <class Path, class Renewed>
  void catch_up(const Path& path, Renewed renewed) {
    entries_.resize(cells_.capacity());
    boost::container::static_vector<CellId, 6> rising;
    for (CellId id = stale_.empty() ? none : stale_.front(); id != none && rising.size() < rising.capacity();
         id = cells_.parent(id)) {
      prefetch(cells_[id]);
      rising.push_back(id);
    }
    for (const CellId id : rising) prefetch_parts(id, none);
    for (std::size_t k = 1; k < path.size(); ++k) prefetch_parts(path[k], path[k - 1]);
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows
    for (std::size_t k = 0; k < stale_.size(); ++k) {
      const CellId id = stale_[k];
      renewed(id);
      if (entries_[id].state != State::stale) continue;
      // Nobody needs the root's summary, and an entered cell has none of its own.
      const bool same = id != Cells::root && !cells_[id].has(Cell::entered) && !renew(id);
      entries_[id].state = State::current;
      if (!same && id != Cells::root) touch(cells_.parent(id));
    }
    stale_.clear();
  }

  NESTFLOW_INLINE const Kept& operator[](CellId cell) {
    if (entries_[cell].state != State::current) [[unlikely]] {
      if (renew(cell) && entries_[cell].state == State::stale) touch(cells_.parent(cell));
      entries_[cell].state = State::current;
    }
    return entries_[cell].kept;
  }

  // The root's summary is not kept current, as only its far side needs it.
  void renew_root() {
    renew(Cells::root);
    entries_[Cells::root].state = State::current;
  }

  Induced induced(CellId top) {
    Induced result;
    const auto way = [&](Target target, const Map& map) {
      result.maps.push_back(map);
      return Way{target, idle_action + static_cast<Action>(result.maps.size())};
    };
    result.excerpt = excerpt(cells_, top, [&](CellId id, std::vector<Way>& ways) {
      if (cells_[id].has(Cell::entered)) {
        entries_[id].state = State::current;
        return false;
      }
      const Kept& summary = (*this)[id];
      if (summary.leaving) ways.push_back(way(Way::falls_through, *summary.leaving));
      for (const auto& [target, map] : summary.exits) ways.push_back(way(target, map));
      return true;
    });
    // So that a later change below it is told.
    if (top == Cells::root) entries_[top].state = State::current;
    return result;
  }

 private:
  enum class State : std::uint8_t { absent, stale, current };

  struct Entry {
    Kept kept;
    State state = State::absent;
  };

  // Those that a flow passes before it comes to `last`.
  void prefetch_parts(CellId id, CellId last) const {
    const Cell& cell = cells_[id];
    if (cell.is_loop()) prefetch(cells_.details(id).loop);
    const std::size_t parts = std::min(cell.parts.size(), Cell::most_parts);
    for (std::size_t k = 0; k < parts; ++k) {
      const CellId part = cell.parts[Domain::forward ? k : parts - 1 - k];
      if (part == last && cell.kind == Kind::sequence) return;
      prefetch(entries_[part]);
    }
  }

  struct LoopSweep : MapFlows<Domain>, LoopView {
    const Kept& body;
    KeptSummaries& owner;
    Kept& result;

    template <bool, class Cycle>
    OneHead<Map> heads(Statement loop, MaybeReachable<Map>& path, Cycle cycle) {
      OneHead<Map> head = this->closure_head(loop, path, cycle);
      if (!Domain::forward && tree.own_kind == Kind::endless_loop) result.exits.add(no_target, *head.head);
      return head;
    }
    void through_body(Statement /*loop*/, MaybeReachable<Map>& path) { this->follow(path, body.leaving); }
    template <bool, bool>
    void into_body(Statement /*loop*/, MaybeReachable<Map>& path) {
      owner.pass(body, path, result);
    }
  };

  // Tells whether the summary changed.
  [[gnu::noinline]] bool renew(CellId id) {
    const Cell& cell = cells_[id];
    prefetch_parts(id, none);
    Kept summary = needs_graph(cell) ? by_elimination(id) : by_cover(id, cell);
    merge_exits(id, summary);
    if (summary == entries_[id].kept) return false;
    entries_[id].kept = std::move(summary);
    return true;
  }

  // Takes a path through a part, and notes where it escapes.
  void pass(const Kept& part, MaybeReachable<Map>& path, Kept& result) const {
    if (!path) return;
    for (const auto& [target, rest] : part.exits) {
      Map whole = *path;
      maps_.domain.append(whole, rest);
      result.exits.add(target, std::move(whole));
    }
    maps_.follow(path, part.leaving);
  }

  Kept by_cover(CellId id, const Cell& cell) {
    Kept result;
    MaybeReachable<Map> path = maps_.domain.identity();
    if (cell.is_loop()) {
      LoopSweep sweep{maps_, {cells_, id}, (*this)[cell.parts[0]], *this, result};
      Walk<LoopSweep, false>::any_loop(sweep, 0, path);
      result.leaving = std::move(path);
      return result;
    }
    if (!cell.is_group()) maps_.act(cell.action, path);
    if (cell.kind == Kind::jump) {
      const Target target = cells_.details(id).target;
      if (target != no_target || !Domain::forward) result.exits.add(target, std::move(*path));
      return result;
    }
    through_parts(maps_, cell, path,
                  [&](CellId part, MaybeReachable<Map>& x) { pass((*this)[part], x, result); });
    result.leaving = std::move(path);
    return result;
  }

  Kept by_elimination(CellId id) {
    const Induced graph = induced(id);
    const ExcerptDomain<Domain, std::vector<Map>> domain(maps_.domain, &graph.maps);
    Summary<Map> summary;
    BottomUp<ExcerptDomain<Domain, std::vector<Map>>> sweep(graph.excerpt.tree.layout(), domain);
    const auto frame = sweep.slots.open_frame();
    summary.leaving = domain.identity();
    Walk<decltype(sweep), false>::statement(sweep, graph.excerpt.top, summary.leaving);
    sweep.slots.close_frame(frame, summary.exits);
    Kept result{std::move(summary.leaving), {}};
    for (auto& [slot, map] : summary.exits) {
      if (slot == nowhere && Domain::forward) continue;
      result.exits.add(slot == nowhere ? no_target : graph.excerpt.outer[slot - first_exit], std::move(map));
    }
    return result;
  }

  // Jumps with one target share one exit, and leaving the cell meets every leave of it.
  void merge_exits(CellId id, Kept& summary) const {
    if (summary.exits.begin() == summary.exits.end()) return;
    std::vector<Exit<Map>> exits = summary.exits.take();
    std::ranges::stable_sort(exits, {}, &Exit<Map>::slot);
    for (auto exit = exits.begin(); exit != exits.end();) {
      const Target target = exit->slot;
      MaybeReachable<Map> map = std::move(exit->value);
      for (++exit; exit != exits.end() && exit->slot == target; ++exit) {
        maps_.domain.meet_maps(*map, exit->value);
      }
      if (target == end_of(id)) {
        maps_.meet(summary.leaving, map);
      } else {
        summary.exits.add(target, std::move(*map));
      }
    }
  }

  const Cells& cells_;
  MapFlows<Domain> maps_;
  LargeVector<Entry> entries_;
  std::vector<CellId> stale_;
};

}  // namespace nestflow::detail
