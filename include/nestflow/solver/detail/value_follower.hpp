// Follows edits where maps can only be applied: each cell remembers its last argument and result, so a query
// works only where the cell was edited or its argument differs.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/applied.hpp"
#include "nestflow/solver/detail/follower.hpp"

namespace nestflow::detail {

// An outermost loop or jump-bearing cell is solved whole, by the sweep that a fresh solve uses. A change in
// it can reach all of it, and the answers of a loop product depend on how it is applied.
template <class Domain>
class ValueFollower final : public PathSweep<Domain> {
  using Base = PathSweep<Domain>;
  using Base::cells_;
  using Base::forward;
  using Base::values_;

 public:
  using Value = typename Domain::Value;

  ValueFollower(std::shared_ptr<Cells> cells, Domain domain, LoopProduct product)
      : Base(std::move(cells), std::move(domain)), products_{product} {}

  void touch(CellId cell) override {
    this->lose_trail();
    for (; cell != none; cell = cells_.parent(cell)) {
      if (cell >= memos_.size()) continue;
      if (std::exchange(memos_[cell].touched_after, queries_) == queries_) return;
      memos_[cell].current = false;
    }
  }
  void forget(CellId cell) override {
    if (cell < memos_.size()) memos_[cell] = {};
  }

  MaybeReachable<Value> at(CellId target, Side side) {
    ++queries_;
    auto [path, x, solved] = this->start_query(target);
    memos_.resize(cells_.capacity());
    for (std::size_t k = path.size(); k-- > 0;) {
      this->leave_trail(path[k], x, solved);
      if (solved || !x) continue;
      solved = solved_whole(cells_[path[k]]);
      if (solved || (k == 0 && side != Base::near_side)) {
        through(path[k], x);
      } else if (k > 0) {
        this->enter_part(path[k], path[k - 1], x,
                         [&](CellId part, MaybeReachable<Value>& y) { through(part, y); });
      }
    }
    if (!solved) return x;
    const Memo& memo = memos_[target];
    if (side == Side::test) return memo.more->test;
    return side == Base::near_side ? memo.near : memo.far;
  }

 private:
  // Names a loop that does not converge by its place in the edited tree, not in the excerpt.
  struct LoopDomain : ExcerptDomain<Domain> {
    const Cells& cells;
    std::span<const CellId> excerpted;

    Statement loop_name(Statement loop) const { return cells.owner(excerpted[loop]); }
  };

  struct More {
    std::vector<Exit<Value>> exits;  // results going forward, arguments going backward
    MaybeReachable<Value> argument;  // of a cell that is solved whole, whose near side may be a loop head
    MaybeReachable<Value> test;
  };
  struct Memo {
    MaybeReachable<Value> near, far;
    std::unique_ptr<More> more;
    std::uint64_t touched_after = 0;  // so many queries; until the next, the cells above are stale too
    bool current = false;

    More& ensure_more() { return more ? *more : *(more = std::make_unique<More>()); }
  };

  bool solved_whole(const Cell& cell) const {
    // Only the greatest fixpoint comes out the same however a sequence is grouped.
    const bool any_grouping = !Domain::widens && products_.everywhere == LoopProduct::closure;
    return cell.is_loop() || cell.kind == Kind::custom || cell.has(Cell::holds_jump) ||
           (!any_grouping && cell.has(Cell::groups_hold));
  }

  bool remembers(const Memo& memo, const MaybeReachable<Value>& x) const {
    if (!memo.current || (memo.more && memo.more->argument ? memo.more->argument : memo.near) != x)
      return false;
    return forward || !memo.more || std::ranges::all_of(memo.more->exits, [&](const Exit<Value>& exit) {
             return exit.value == this->at_exit(exit.slot);
           });
  }

  void through(CellId id, MaybeReachable<Value>& x) {
    Memo& memo = memos_[id];
    if (!remembers(memo, x)) {
      memo = {};
      if (!forward) {
        for (const auto& escape : cells_.details(id).escapes) {
          memo.ensure_more().exits.push_back({escape.target, this->at_exit(escape.target)});
        }
      }
      solved_whole(cells_[id]) ? solve_whole(id, x) : by_cover(id, x);
      memo.current = true;
    }
    x = memo.far;
  }

  void escape(Memo& memo, Target target, MaybeReachable<Value> x) {
    if (!x) return;
    std::vector<Exit<Value>>& exits = memo.ensure_more().exits;
    const auto exit = std::ranges::lower_bound(exits, target, {}, &Exit<Value>::slot);
    if (exit != exits.end() && exit->slot == target) {
      this->domain_.meet(exit->value, *x);
    } else {
      exits.insert(exit, {target, std::move(*x)});
    }
  }

  void by_cover(CellId id, MaybeReachable<Value>& x) {
    const Cell& cell = cells_[id];
    Memo& memo = memos_[id];
    memo.near = x;
    const std::size_t noted = this->exits_.size();
    this->note_end(id, x);
    if (forward && !cell.is_group()) values_.act(cell.action, x);
    MaybeReachable<Value> left;
    if (cell.kind != Kind::jump) {
      through_parts(values_, cell, x, [&](CellId part, MaybeReachable<Value>& y) {
        if (!y) return;
        through(part, y);
        if (!forward || !memos_[part].more) return;
        for (const auto& [target, value] : memos_[part].more->exits) {
          MaybeReachable<Value> escaping = value;
          target == end_of(id) ? values_.meet(left, escaping) : escape(memo, target, std::move(escaping));
        }
      });
    } else if (forward) {
      escape(memo, cells_.details(id).target, std::exchange(x, std::nullopt));
    } else {
      x = this->at_exit(cells_.details(id).target);
    }
    values_.meet(x, left);
    if (!forward && !cell.is_group()) values_.act(cell.action, x);
    this->exits_.erase(this->exits_.begin() + static_cast<std::ptrdiff_t>(noted), this->exits_.end());
    memo.far = std::move(x);
  }

  void solve_whole(CellId top, const MaybeReachable<Value>& x) {
    const Excerpt part = excerpt(cells_, top);
    Memo& memo = memos_[top];
    // What the cells inside remember is about to be overwritten; that of groups may never have been true.
    for (const CellId inner : cells_.subtree(top)) {
      if (inner != top) memos_[inner] = {};
    }
    const auto keep = [&](Point point, const Value* value) {
      Memo& inner = memos_[part.cells[point.statement]];
      MaybeReachable<Value>& kept = point.side == Side::test        ? inner.ensure_more().test
                                    : point.side == Base::near_side ? inner.near
                                                                    : inner.far;
      if (value != nullptr) kept = *value;
    };
    std::vector<Value> given{*x};
    if (!forward) {
      for (const Target target : part.outer) given.push_back(this->at_exit(target));
    }
    const LoopDomain domain{ExcerptDomain<Domain>(this->domain_), cells_, part.cells};
    AppliedTopDown<LoopDomain, decltype(keep)> sweep(part.tree.layout(), domain, keep, products_);
    sweep_excerpt(sweep, part, given);
    for (std::uint32_t k = 0; forward && k < part.outer.size(); ++k) {
      escape(memo, part.outer[k], sweep.slots.take(part.tree.layout().exits[k]));
    }
    memo.ensure_more().argument = x;
  }

  LoopProducts products_;
  LargeVector<Memo> memos_;
  std::uint64_t queries_ = 0;
};

}  // namespace nestflow::detail
