// What the two ways of following edits share: the top-down sweep along one path of an editable tree.
#pragma once

#include <boost/container/small_vector.hpp>
#include <memory>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/algebra/detail/prefetch.hpp"
#include "nestflow/solver/detail/walk.hpp"
#include "nestflow/tree/detail/excerpt.hpp"

namespace nestflow::detail {

// Adds the actions that an excerpt makes up: `idle_action`, and after it one for each of `maps`.
template <class Domain, class Maps = void>
struct ExcerptDomain : Domain {
  using Value = typename Domain::Value;

  explicit ExcerptDomain(const Domain& domain, const Maps* summaries = nullptr)
      : Domain(domain), maps(summaries) {}

  bool transfer(Action action, Value& x) const {
    if (action < idle_action) return Domain::transfer(action, x);
    if constexpr (Domain::closed) {
      if (action != idle_action) this->apply((*maps)[action - idle_action - 1], x);
    }
    return true;
  }
  bool assume(Action test, std::uint32_t arm, Value& x) const {
    return test >= idle_action || Domain::assume(test, arm, x);
  }
  void extend(auto& f, Action action) const {
    if (action < idle_action) return Domain::extend(f, action);
    if (action != idle_action) this->append(f, (*maps)[action - idle_action - 1]);
  }
  void extend(auto& f, Action test, std::uint32_t arm) const {
    if (test < idle_action) Domain::extend(f, test, arm);
  }
  static const Value& publish(const Value& x) { return x; }

  const Maps* maps;
};

// Reports an excerpt's points. `given` holds the value at its near side, then those at its outer labels.
template <class Sweep, class Value>
void sweep_excerpt(Sweep& sweep, const Excerpt& excerpt, const std::vector<Value>& given) {
  if constexpr (!Sweep::forward) {
    sweep.slots[nowhere] = sweep.domain.top();
    const std::vector<Slot>& exits = excerpt.tree.layout().exits;
    for (std::size_t k = 0; k < exits.size(); ++k) sweep.slots[exits[k]] = given[k + 1];
  }
  MaybeReachable<Value> x = given[0];
  Walk<Sweep, true>::statement(sweep, excerpt.top, x);
}

// Takes a flow through the parts of a sequence or a choice, after or before the cell's own action.
// `through(part, x)` applies a part's summary.
template <class Flows, class Through>
void through_parts(const Flows& flows, const Cell& cell, MaybeReachable<typename Flows::Carrier>& x,
                   Through through) {
  using X = MaybeReachable<typename Flows::Carrier>;
  struct Arcs {
    const Flows& flows;
    const Cell& cell;
    Through& through;
    std::uint32_t arm;

    void operator()(cover::Arc<'q'> /*q*/, X& y) { through(cell.parts[arm], y); }
    void operator()(cover::Arc<'e'> /*e*/, X& y) { flows.guard(cell.action, arm, y); }
    void operator()(cover::Arc<Flows::forward ? 'b' : 'a'> /*into*/, X& y) {
      flows.guard(cell.action, arm, y);
    }
    void operator()(cover::Arc<Flows::forward ? 'a' : 'b'> /*out of*/, X& /*y*/) {}
    void meet(X& y, X& z) { flows.meet(y, z); }
  } arcs{flows, cell, through, 0};

  const auto parts = static_cast<std::uint32_t>(cell.parts.size());
  if (cell.kind != Kind::choice) {
    for (std::uint32_t k = 0; k < parts; ++k) {
      arcs.arm = Flows::forward ? k : parts - 1 - k;
      cover::accumulate(cover::Sequence::with_part, arcs, x);
    }
    return;
  }
  X leaving;
  for (; arcs.arm < parts; ++arcs.arm) cover::accumulate(cover::Choice::with_part, arcs, x, leaving);
  if (!cell.has(Cell::exhaustive)) cover::accumulate(cover::Choice::with_no_part, arcs, x, leaving);
  x = std::move(leaving);
}

template <class Domain>
class PathSweep : public Follower {
 public:
  using DomainType = Domain;
  using Value = typename Domain::Value;
  static constexpr bool forward = Domain::forward;
  // The side of a statement that a flow comes to first.
  static constexpr Side near_side = forward ? Side::in : Side::out;

  PathSweep(std::shared_ptr<Cells> cells, Domain domain)
      : domain_(std::move(domain)), cells_(*cells), owner_(std::move(cells)) {
    owner_->follow(this);
  }
  PathSweep(const PathSweep&) = delete;
  PathSweep& operator=(const PathSweep&) = delete;
  ~PathSweep() override { owner_->unfollow(this); }

  const Domain& domain() const { return domain_; }

 protected:
  using Path = boost::container::small_vector<CellId, 32>;

  // Where a query's way down begins: at the root, or where it parts from the way of the query before.
  struct Start {
    Path path;                // from the target up to there
    MaybeReachable<Value> x;  // at the near side there
    bool solved = false;      // it lies inside a cell that was solved whole
  };

  Start start_query(CellId cell) {
    Start start;
    // An edit and one query, which is the usual order, pay nothing for the trail.
    trailing_ = std::exchange(asked_, true);
    if (trailing_) {
      places_.resize(cells_.capacity());
    } else {
      trail_.clear();
    }
    for (; cell != none; cell = cells_.parent(cell)) {
      prefetch(cells_[cell]);
      start.path.push_back(cell);
      if (trail_.empty() || places_[cell] >= trail_.size() || trail_[places_[cell]].cell != cell) continue;
      const auto step = trail_.begin() + places_[cell];
      start.x = std::move(step->x);
      start.solved = step->solved;
      exits_.erase(exits_.begin() + static_cast<std::ptrdiff_t>(step->exits), exits_.end());
      trail_.erase(step, trail_.end());
      return start;
    }
    exits_.clear();
    start.x = domain_.boundary();
    return start;
  }

  // A later query may resume at this cell.
  void leave_trail(CellId cell, const MaybeReachable<Value>& x, bool solved = false) {
    if (!trailing_) return;
    places_[cell] = static_cast<std::uint32_t>(trail_.size());
    trail_.push_back({cell, solved, exits_.size(), x});
  }
  void lose_trail() { asked_ = false; }

  // Going backward, a jump reads the value at its target, which lies on the way down to it.
  void note_exit(Target target, const MaybeReachable<Value>& x) {
    if constexpr (!forward) exits_.emplace_back(target, *x);
  }
  void note_end(CellId cell, const MaybeReachable<Value>& x) {
    if (cells_[cell].has(Cell::aimed_at)) note_exit(end_of(cell), x);
  }
  Value at_exit(Target target) const {
    for (const auto& [noted, value] : std::views::reverse(exits_)) {
      if (noted == target) return value;
    }
    return domain_.top();
  }

  // The cover of a sequence or a choice, from its near side to that of one part.
  // `through(part, x)` applies another part's summary.
  template <class Through>
  void enter_part(CellId id, CellId part, MaybeReachable<Value>& x, Through through) {
    const Cell& cell = cells_[id];
    note_end(id, x);
    if (forward && !cell.is_group()) values_.act(cell.action, x);
    if (cell.kind == Kind::choice) {
      if (forward && Domain::guarded) values_.guard(cell.action, cells_.place(part), x);
    } else if constexpr (forward) {
      for (auto earlier = cell.parts.begin(); *earlier != part && x; ++earlier) through(*earlier, x);
    } else {
      for (auto later = cell.parts.rbegin(); *later != part; ++later) through(*later, x);
    }
  }

  Domain domain_;
  const Cells& cells_;
  ValueFlows<Domain> values_{domain_};
  std::vector<std::pair<Target, Value>> exits_;

 private:
  struct Step {
    CellId cell;
    bool solved;
    std::size_t exits;
    MaybeReachable<Value> x;
  };

  std::shared_ptr<Cells> owner_;
  std::vector<Step> trail_;
  std::vector<std::uint32_t> places_;  // of a cell, if it is on the trail
  bool asked_ = false;                 // since the last edit
  bool trailing_ = false;
};

}  // namespace nestflow::detail
