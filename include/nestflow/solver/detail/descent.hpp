// The top-down sweep of an editable tree, along the one path from the root to a point.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/region_graph.hpp"

namespace nestflow::detail {

// Walks each closed cell on the path until the flow comes to the next. For the cells beside the path, its
// source has `Domain`, `domain()`, `cells()`, `prefetch_above(cell, levels)` and
//   covers(cell)                        whether `through` takes it; if not, it is walked
//   through(cell, x, slots, deposit)    applies a cell's summary; with `deposit`, to its exits too
//   head(loop, x, cycle)                the loop product
//   enter(depth, root, x, slots)        readies a region, inside `depth` others, and returns its graph
//   node(depth, node)                   the value at a node of that
// and perhaps
//   prepare(cell, x, slots)             comes first at each cell; true if it solved the cell whole
//   solved(cell, side)                  the value at a point of such a cell, or inside it
template <class Source>
class Descent : public ValueFlows<typename Source::Domain> {
  using Flows = ValueFlows<typename Source::Domain>;

 public:
  using Value = typename Flows::Value;
  using X = MaybeReachable<Value>;
  using Flows::domain;
  using Flows::forward;
  // The side of a statement that a flow comes to first.
  static constexpr Side near_side = forward ? Side::in : Side::out;

  explicit Descent(Source& source)
      : Flows{source.domain()}, tree(source.cells()), slots(*this), source_(source), cells_(source.cells()) {}
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;
  ~Descent() = default;

  // The point must exist. A group has points only if it is closed.
  X at(CellId cell, Side side) {
    side_ = side;
    action_ = none;
    return descend(cell);
  }
  // The value that an action is applied to. Only for a distributive analysis.
  X before(Site site) {
    action_ = site.action;
    return descend(site.cell);
  }

  // For when values have changed without an edit.
  void restart() { version_ = no_version; }
  // Whether the next query can use the way of the last.
  bool resumes() const { return version_ == cells_.version(); }

  // The rest is what the walk needs. Once the next cell is reached, it all does nothing.

  // Hides the other arms of a choice, which the flow into one arm does not pass.
  struct PathView : CellView {
    using CellView::CellView;
    CellId only_arm = none;
    bool deposits = false;  // whether a jump beside the path may lead to it

    bool into_region(CellId /*jump*/) const { return !deposits; }
    template <bool Forward, class Visit>
    void parts(CellId s, Visit visit) const {
      only_arm != none ? visit(only_arm) : CellView::parts<Forward>(s, visit);
    }
  };

  // Going backward, the value at a label of a region is worked out only if a jump asks for it.
  class PathSlots : public Slots<Value> {
   public:
    explicit PathSlots(Descent& owner) : Slots<Value>(0), owner_(owner) {}

    const X& at(Slot slot) const {
      if (this->has(slot)) return Slots<Value>::at(slot);
      for (std::size_t depth = owner_.regions_.size(); depth-- > 0;) {
        const std::uint32_t node = owner_.regions_[depth]->node_of(slot);
        if (node != none) return owner_.source_.node(depth, node);
      }
      fail_for_missing_label();
    }

   private:
    Descent& owner_;
  };

  PathView tree;
  PathSlots slots;
  StackLimit stack;

  void act(Site site, X& x) {
    if (done_ || !x || site.action == idle_action) return;
    if (site.action == action_ && site.cell == target_) {
      X seen = x;
      Flows::meet(found_, seen);
    }
    if (!domain.transfer(site, *x)) x.reset();
  }
  void guard(Action test, std::uint32_t arm, X& x) const {
    if (Flows::guarded && !done_)
      Flows::guard(test, tree.only_arm != none ? cells_.place(tree.only_arm) : arm, x);
  }
  void meet(X& x, X& y) const {
    if (!done_) Flows::meet(x, y);
  }
  void report(Point point, const X& x) {
    if (point.statement != target_ || point.side != side_ || action_ != none) return;
    found_ = x;
    done_ = true;
  }

  template <bool>
  bool intercept(CellId s, X& x) {
    if (done_) return true;
    if (s != next_ && (tree.entered(s) || !source_.covers(tree[s]))) return false;
    if (!forward && s == next_) {
      // Its label lies beyond it, so has no value yet.
      reach_next(x);
      return true;
    }
    with_label(*this, s, x, [&] {
      if (s == next_) return reach_next(x);
      if (x) source_.through(s, x, slots, tree.deposits);
    });
    return true;
  }

  template <bool, class Cycle>
  OneHead<Value> heads(CellId loop, X& x, Cycle cycle) {
    if (done_) return {std::move(x)};
    OneHead<Value> result = source_.head(loop, x, cycle);
    // The step of a `for` has not seen the final value yet.
    if (action_ != none && loop == target_) {
      X round = result.head;
      cycle(round);
    }
    return result;
  }
  void through_body(CellId s, X& x) {
    if (!done_) source_.through(tree.body(s), x, slots, false);
  }
  template <bool, bool Wanted>
  void into_body(CellId s, X& x) {
    if (Wanted || tree.body(s) == next_) Walk<Descent, true>::statement(*this, tree.body(s), x);
  }

 private:
  static constexpr std::uint64_t no_version = ~std::uint64_t{0};

  // A closed cell on the way of the last query.
  struct Level {
    CellId cell;
    std::uint32_t regions;
    std::size_t frame;
    X x;  // at its near side
  };

  X descend(CellId target) {
    stack = StackLimit(stack_per_level<Value>());
    target_ = target;
    X x = resume();
    for (std::size_t k = path_.size(); k-- > 0 && x;) {
      const CellId id = path_[k];
      next_ = k > 0 ? path_[k - 1] : none;
      if (id == target && is_near_point(cells_[id])) break;
      levels_.push_back({id, static_cast<std::uint32_t>(regions_.size()), slots.open_frame(), {}});
      if (keeps_way_) {
        places_[id] = static_cast<std::uint32_t>(levels_.size() - 1);
        levels_.back().x = x;
      }
      if constexpr (requires { source_.prepare(id, x, slots); }) {
        if (source_.prepare(id, x, slots)) return source_.solved(target, side_);
      }
      step(id, x);
    }
    return x;
  }

  // Whether the flow that comes to the target is the answer. It is not where more arrives from inside.
  bool is_near_point(const Cell& cell) const {
    return side_ == near_side && action_ == none &&
           (!forward || !(entered_at_head(cell.kind) || cell.has(Cell::needs_graph)));
  }

  // Lists the closed cells from the target up to the root, or to where the way of the last query passed, and
  // returns the flow that comes there. An edit and one query, which is the usual order, keep no way.
  X resume() {
    const bool kept = keeps_way_ && resumes();
    keeps_way_ = resumes();
    version_ = cells_.version();
    if (keeps_way_ && places_.size() < cells_.capacity()) places_.resize(cells_.capacity());
    if (!kept) source_.prefetch_above(target_, 32);
    path_.clear();
    for (CellId id = target_; id != none; id = cells_.parent(id)) {
      if (tree.entered(id)) continue;
      path_.push_back(id);
      if (!kept || places_[id] >= levels_.size() || levels_[places_[id]].cell != id) continue;
      X x = std::move(levels_[places_[id]].x);
      unwind(places_[id]);
      return x;
    }
    unwind(0);
    X x = domain.boundary();
    if constexpr (!forward) {
      slots[nowhere] = domain.top();
      slots[thrown] = x;
    }
    return x;
  }

  void close(std::size_t frame) {
    slots.close_frame(frame, [](Slot /*slot*/, Value&& /*value*/) {});
  }
  void unwind(std::size_t levels) {
    if (levels < levels_.size()) regions_.resize(levels_[levels].regions);
    for (; levels_.size() > levels; levels_.pop_back()) close(levels_.back().frame);
  }

  // Takes `x` to the near side of the next cell, or to the point that is asked for.
  void step(CellId id, X& x) {
    const Cell& cell = cells_[id];
    done_ = false;
    found_.reset();
    tree.only_arm =
        cell.kind == Kind::choice && !cell.has(Cell::holds_jump | Cell::needs_graph) ? next_ : none;
    tree.deposits = (cell.has(Cell::holds_jump) && !cell.has(Cell::needs_graph)) || is_try(cell.kind);
    if (cell.has(Cell::needs_graph)) {
      step_in_region(id, x);
    } else if (id == target_ && side_ != near_side && side_ != Side::test && action_ == none &&
               source_.covers(cell)) {
      return source_.through(id, x, slots, false);
    } else {
      Walk<Descent, true>::compound(*this, id, x);
      if (restoring_) close(*std::exchange(restoring_, std::nullopt));
    }
    x = std::move(found_);
  }

  [[gnu::noinline]] void step_in_region(CellId root, X& x) {
    const std::size_t depth = regions_.size();
    const RegionGraph& graph = source_.enter(depth, root, x, slots);
    regions_.push_back(&graph);
    const auto follow = [&](const RegionGraph::Arc& arc) {
      x = source_.node(depth, forward ? arc.from : arc.to);
      walk_arc<true>(*this, graph, arc, x);
    };
    if (next_ != none) return follow(graph.arcs()[graph.arc_of(next_)]);
    if (action_ == none) {
      found_ = source_.node(depth, graph.node_of(target_, side_));
      return;
    }
    for (const RegionGraph::Arc& arc : graph.arcs()) {
      if (arc.action.cell == target_ && arc.action.action == action_) follow(arc);
    }
  }

  void reach_next(X& x) {
    found_ = std::move(x);
    done_ = true;
    // On its way out, the walk of a `try` restores the slots that it set for this part. That is undone.
    if (!forward && tree.deposits && is_try(tree.kind(cells_.parent(next_)))) restoring_ = slots.open_frame();
  }

  Source& source_;
  const Cells& cells_;

  // The query.
  CellId target_ = none;
  Side side_ = Side::in;
  Action action_ = none;
  std::vector<CellId> path_;

  // The step.
  CellId next_ = none;
  bool done_ = false;
  std::optional<std::size_t> restoring_;
  X found_;

  // The way of the last query.
  std::vector<Level> levels_;
  std::vector<const RegionGraph*> regions_;
  std::vector<std::uint32_t> places_;  // of a cell, if it is among the levels
  std::uint64_t version_ = no_version;
  bool keeps_way_ = false;
};

}  // namespace nestflow::detail
