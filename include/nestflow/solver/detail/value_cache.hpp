// Follows edits where maps can only be applied. In place of a summary, each cell keeps a log of the values
// that it was applied to, with the results. After an edit the log of a cell is replayed, and the cell above
// is looked at only if a result differs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/region_values.hpp"
#include "nestflow/solver/detail/value_log.hpp"
#include "nestflow/solver/detail/whole_solver.hpp"

namespace nestflow::detail {

// A cell in a loop has an entry for each round that brought it a new value. Those values descend, so an inner
// loop resumes from its last head and still finds the greatest fixpoint. What a cell's parts have logged
// then depends on all its earlier entries: an entry is used again only while those before it were.
//
// Other answers than the greatest fixpoint depend on the order of the work. For them `WholeSolver` takes the
// outermost cycles, and no cell is applied twice.
template <class AnyDomain>
class ValueCache final : public EditListener, public ValueFlows<AnyDomain> {
 public:
  using Domain = AnyDomain;
  using Value = typename Domain::Value;
  using X = MaybeReachable<Value>;
  using Flows = ValueFlows<Domain>;
  using Flows::forward;

  ValueCache(std::shared_ptr<Cells> edited, const Domain& algebra, LoopProduct product)
      : EditListener(std::move(edited)), Flows{algebra}, tree(cells()), product_(product) {
    if (!finds_fixpoint()) whole_.emplace(cells(), algebra, product);
    if constexpr (!forward) slots[nowhere] = algebra.top();
  }

  // False if the tree now needs the other way of working.
  bool fits() const { return finds_fixpoint() != whole_.has_value(); }
  bool solved_whole(const Cell& cell) const { return whole_ && WholeSolver<Domain>::takes(cell); }

  void touch(CellId cell) override {
    if (logs_.empty()) return;
    if (!covers(cells()[cell])) return touch_part(cell, LogState::edited);
    const CellId top = cells().closed(cell);
    if (top != cell) forget(cell);
    if (top < logs_.size()) {
      logs_[top].state = LogState::edited;
      logs_[top].region.reset();
    }
    if (top != none) touch_part(top, LogState::suspect);
  }
  void touch_gap(CellId sequence, std::uint32_t place) override {
    if (logs_.empty()) return;
    const CellId top = cells().closed(sequence);
    const auto find = [&](const RegionGraph& graph) { return graph.arc_at_gap(sequence, place); };
    if (top != none && mark(top, LogState::edited, find)) touch_part(top, LogState::suspect);
  }
  void forget(CellId cell) override {
    if (cell < logs_.size()) logs_[cell] = {};
  }

  // Call this after edits, before a query.
  void refresh() {
    if (logs_.size() < cells().capacity()) logs_.resize(cells().capacity());
    stack = StackLimit(stack_per_level<Value>());
  }

  // What a `Descent` needs.

  const Domain& domain() const { return Flows::domain; }
  void prefetch_above(CellId cell, std::size_t levels) const { cells().prefetch_above(cell, levels, logs_); }
  // A statement with no parts is quicker applied than looked up.
  static bool covers(const Cell& cell) { return !cell.is_leaf(); }

  template <class Given>
  void through(CellId cell, X& x, Given& given, bool deposit) {
    const Entry& entry = last_entry(cell, *x, given);
    if (deposit) deposit_exits(entry, given);
    x = entry.result;
  }
  template <class Given>
  bool prepare(CellId cell, const X& x, Given& given) {
    const bool whole = solved_whole(cells()[cell]);
    if (whole || is_loop(tree.kind(cell))) last_entry(cell, *x, given);
    return whole;
  }
  X solved(CellId cell, Side side) const { return whole_->at(cell, side); }
  template <class Cycle>
  OneHead<Value> head(CellId loop, const X& x, Cycle& /*cycle*/) const {
    return {x ? *logs_[loop].head : X()};
  }
  template <class Given>
  const RegionGraph& enter(std::size_t depth, CellId root, const X& x, Given& given) {
    last_entry(root, *x, given);
    entered_.resize(depth + 1);
    entered_[depth] = logs_[root].region.get();
    return entered_[depth]->graph;
  }
  const X& node(std::size_t depth, std::uint32_t node) const { return entered_[depth]->values[node]; }

  // What the walk needs.

  CellView tree;
  Slots<Value> slots{0};
  StackLimit stack;

  void act(Action action, X& x) const {
    if (action != idle_action) Flows::act(action, x);
  }
  template <bool>
  bool intercept(CellId s, X& x) {
    if (!covers(tree[s]) || tree.entered(s)) return false;
    with_label(*this, s, x, [&] {
      if (!x) return;
      const Entry& entry = apply({s}, *x);
      deposit_exits(entry, slots);
      x = entry.result;
    });
    return true;
  }
  template <bool, class Cycle>
  OneHead<Value> heads(CellId loop, X& x, Cycle cycle) {
    std::unique_ptr<X>& last = logs_[loop].head;
    if (!last) last = std::make_unique<X>();
    if (x) Flows::meet(x, *last);
    for (std::size_t rounds = most_rounds(cells().statements()); x; --rounds) {
      if (rounds == 0) fail_with(NoConvergence(loop));
      X round = x;
      cycle(round);
      if (!round || !domain().meet(*x, *round)) break;
    }
    *last = x;
    return {std::move(x)};
  }
  void through_body(CellId s, X& x) {
    if (!covers(tree[tree.body(s)])) return Walk<ValueCache, false>::compound(*this, tree.body(s), x);
    x = apply({tree.body(s)}, *x).result;
  }
  template <bool, bool>
  void into_body(CellId s, X& x) {
    Walk<ValueCache, false>::statement(*this, tree.body(s), x);
  }

 private:
  using Log = ValueLog<Value>;
  using Entry = typename Log::Entry;
  using Region = RegionValues<Domain>;

  struct CellLog : Log {
    std::unique_ptr<X> head;  // of a loop
    std::unique_ptr<Region> region;
  };
  // What has a log: a closed cell, or an arc of its region.
  struct Unit {
    CellId cell;
    std::uint32_t arc = none;
  };

  bool finds_fixpoint() const {
    // A `finally` part is applied to each exit in turn, and those values do not descend.
    return !Domain::widens && !Domain::closed && product_ == LoopProduct::closure && !cells().has_finally();
  }

  Log& log_of(Unit unit) {
    return unit.arc == none ? logs_[unit.cell] : logs_[unit.cell].region->logs[unit.arc];
  }

  // Notes a change among the parts of a closed cell. Tells whether that is news to the cells above.
  template <class FindArc>
  bool mark(CellId top, LogState state, FindArc find) {
    if (top >= logs_.size()) return true;
    CellLog& log = logs_[top];
    if (const std::uint32_t arc = log.region ? find(log.region->graph) : none; arc != none) {
      log.region->mark(arc, std::exchange(state, LogState::suspect));
    } else if (log.region) {
      log.region.reset();
      state = LogState::edited;
    }
    return std::exchange(log.state, std::max(log.state, state)) == LogState::current;
  }

  void touch_part(CellId part, LogState state) {
    for (;; state = LogState::suspect) {
      const CellId top = cells().closed(cells().parent(part));
      if (top == none || !mark(top, state, [&](const RegionGraph& graph) { return graph.arc_of(part); }))
        return;
      part = top;
    }
  }

  // The closed cells that a unit walks, or the arcs of its region.
  template <class Visit>
  void for_each_part(Unit unit, Visit visit) {
    const Region* const region = logs_[unit.cell].region.get();
    if (unit.arc == none && region != nullptr) {
      for (std::uint32_t arc = 0; arc < region->logs.size(); ++arc) visit(Unit{unit.cell, arc});
      return;
    }
    RegionGraph::CellList parts;
    if (unit.arc == none) {
      parts.assign(tree[unit.cell].parts.begin(), tree[unit.cell].parts.end());
    } else {
      region->graph.list_cells(region->graph.arcs()[unit.arc], parts);
    }
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Cell& part = tree[parts[k]];
      if (part.has(Cell::entered)) {
        parts.insert(parts.end(), part.parts.begin(), part.parts.end());
      } else if (covers(part)) {
        visit(Unit{parts[k]});
      }
    }
  }

  template <class Visit>
  void for_each_escape(Unit unit, Visit visit) {
    RegionGraph::CellList parts;
    if (unit.arc == none) {
      parts.push_back(unit.cell);
    } else {
      const RegionGraph& graph = logs_[unit.cell].region->graph;
      graph.list_cells(graph.arcs()[unit.arc], parts);
    }
    for (const CellId part : parts) {
      for (const CellDetails::Escape& escape : cells().details(part).escapes) visit(escape.slot);
    }
  }

  template <class Given>
  static bool matches(const Entry& entry, const Value& x, const Given& given) {
    return entry.argument == x && (forward || std::ranges::all_of(entry.exits, [&](const Exit<Value>& exit) {
                                     return *given.at(exit.slot) == exit.value;
                                   }));
  }

  template <class Given>
  void deposit_exits(const Entry& entry, Given& given) const {
    if constexpr (forward) {
      for (const auto& [slot, value] : entry.exits) {
        X escaping = value;
        Flows::meet(given[slot], escaping);
      }
    }
  }

  // For a query, which comes with the final value.
  template <class Given>
  const Entry& last_entry(CellId cell, const Value& x, Given& given) {
    const Log& log = logs_[cell];
    if (log.state != LogState::current || log.entries.empty() || !matches(log.entries.back(), x, given)) {
      const auto frame = slots.open_frame();
      if (!forward) for_each_escape({cell}, [&](Slot slot) { slots[slot] = given.at(slot); });
      apply({cell}, x);
      close({cell});
      slots.close_frame(frame, [](Slot /*slot*/, Value&& /*value*/) {});
      touch_part(cell, LogState::edited);
    }
    return log.entries.back();
  }

  // The next application of a unit in the work under way. `close` ends that work.
  const Entry& apply(Unit unit, const Value& x) {
    Log& log = log_of(unit);
    if (log.used > 0 && matches(log.entries[log.used - 1], x, slots)) return log.entries[log.used - 1];
    bool logged = !log.open && log.state != LogState::edited && log.used < log.entries.size() &&
                  matches(log.entries[log.used], x, slots);
    if (logged && log.state == LogState::suspect) {
      replay(unit);
      logged = log.state == LogState::current;
    }
    if (!logged) {
      open(unit);
      Entry& entry = log.next(x);
      if constexpr (!forward) {
        entry.exits.clear();
        for_each_escape(unit, [&](Slot slot) { entry.exits.push_back({slot, *slots.at(slot)}); });
      }
      evaluate(unit, entry);
    }
    return log.entries[log.used++];
  }

  // Brings the parts to where the entries that were used so far left them.
  void open(Unit unit) {
    Log& log = log_of(unit);
    if (std::exchange(log.open, true)) return;
    if (unit.arc == none) {
      CellLog& own = logs_[unit.cell];
      if (own.head) own.head->reset();
      if (own.region) own.region->values.clear();
    }
    for (std::uint32_t k = 0; k < log.used; ++k) evaluate(unit, log.entries[k]);
  }

  // Drops the entries that were not used, here and below.
  void close(Unit unit) {
    Log& log = log_of(unit);
    if (!log.open && log.state == LogState::current && log.used == log.entries.size()) {
      log.used = 0;
      return;
    }
    if (stack.reached()) return stack.extend([&] { close(unit); });
    open(unit);
    log.close();
    if (unit.arc == none && logs_[unit.cell].region) logs_[unit.cell].region->suspects.clear();
    for_each_part(unit, [&](Unit part) { close(part); });
  }

  // Makes a log true again, and tells whether a result changed.
  bool replay(Unit unit) {
    bool changed = false;
    if (stack.reached()) {
      stack.extend([&] { changed = replay(unit); });
      return changed;
    }
    Log& log = log_of(unit);
    if (log.state == LogState::suspect && !log.entries.empty() && !parts_changed(unit)) {
      log.state = LogState::current;
      return false;
    }
    log.state = LogState::edited;
    if (!forward && !log.entries.empty() && !same_escapes(unit, log.entries[0])) return true;
    open(unit);
    for (; log.used < log.entries.size(); ++log.used) changed |= evaluate(unit, log.entries[log.used]);
    close(unit);
    return changed;
  }

  bool parts_changed(Unit unit) {
    bool changed = unit.arc == none && solved_whole(tree[unit.cell]);
    const auto look = [&](Unit part) {
      changed = changed || (log_of(part).state != LogState::current && replay(part));
    };
    if (Region* const region = logs_[unit.cell].region.get(); region != nullptr && unit.arc == none) {
      for (const std::uint32_t arc : region->suspects) look({unit.cell, arc});
      region->suspects.clear();
    } else {
      for_each_part(unit, look);
    }
    return changed;
  }

  bool same_escapes(Unit unit, const Entry& entry) {
    std::size_t k = 0;
    bool same = true;
    for_each_escape(unit, [&](Slot slot) {
      same = same && k < entry.exits.size() && entry.exits[k].slot == slot;
      ++k;
    });
    return same && k == entry.exits.size();
  }

  // Works out the results of an entry, and tells whether they changed.
  [[gnu::noinline]] bool evaluate(Unit unit, Entry& entry) {
    bool changed = false;
    if (stack.reached()) {
      stack.extend([&] { changed = evaluate(unit, entry); });
      return changed;
    }
    const auto frame = slots.open_frame();
    if constexpr (!forward) {
      for (const auto& [slot, value] : entry.exits) slots[slot] = value;
    }
    X x = entry.argument;
    walk(unit, x);
    typename Log::Results results{entry};
    slots.close_frame(frame, [&](Slot slot, Value&& value) {
      if (forward && slot != nowhere) results.add_exit(slot, std::move(value));
    });
    return results.finish(std::move(x), forward);
  }

  void walk(Unit unit, X& x) {
    std::unique_ptr<Region>& region = logs_[unit.cell].region;
    if (unit.arc != none) return walk_arc<false>(*this, region->graph, region->graph.arcs()[unit.arc], x);
    if (solved_whole(tree[unit.cell])) {
      whole_->solve(unit.cell, x, slots);
      // The cells inside have no logs, but must pass on the news of an edit.
      for (const CellId inner : cells().subtree(unit.cell)) {
        if (inner == unit.cell) continue;
        logs_[inner] = {};
        logs_[inner].state = LogState::current;
      }
    } else if (tree[unit.cell].has(Cell::needs_graph)) {
      if (!region) region = std::make_unique<Region>(cells(), unit.cell);
      region->solve(domain(), x, slots, [&](std::uint32_t arc, const Value& y) -> const Entry& {
        return apply({unit.cell, arc}, y);
      });
    } else {
      Walk<ValueCache, false>::compound(*this, unit.cell, x);
    }
  }

  LoopProduct product_;
  std::optional<WholeSolver<Domain>> whole_;
  std::vector<CellLog> logs_;
  std::vector<const Region*> entered_;  // by the last query, outermost first
};

}  // namespace nestflow::detail
