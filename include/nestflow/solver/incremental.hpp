// Facts that follow edits.
#pragma once

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "nestflow/algebra/detail/sparse_domain.hpp"
#include "nestflow/solver/detail/summary_follower.hpp"
#include "nestflow/solver/detail/value_follower.hpp"
#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow {

namespace detail {

template <class A>
struct FollowerFor {
  using type = ValueFollower<MonotoneDomain<A>>;
};
template <SetAnalysis A>
struct FollowerFor<A> {
  using type = ValueFollower<SetDomain<A, FactSet>>;
};
template <GenKillAnalysis A>
struct FollowerFor<A> {
  using type = SummaryFollower<SparseDomain<A>>;
};
template <ClosedFormAnalysis A>
  requires ClosedFormDomain<A>::idempotent
struct FollowerFor<A> {
  using type = SummaryFollower<ClosedFormDomain<A>>;
};

}  // namespace detail

/// One analysis of an `EditableTree`, whose answers always equal those of a fresh `solve`. An edit only
/// leaves a note; the next query does the work, and the first may cost as much as several fresh solves.
///
/// For gen/kill and other idempotent closed forms, that work is a few set operations for each level of depth
/// of the edit and of the query, and for each node of an induced graph on the way. For other analyses it is
/// what the edit reaches before values come out unchanged, where an outermost loop or jump-bearing statement
/// counts whole.
///
/// What an action does must not change while it is in the tree. New actions and new facts are welcome.
template <class A>
class Incremental {
  static_assert(detail::check_analysis<A>());

 public:
  /// O(1). It may outlive the tree.
  Incremental(const EditableTree& tree, A analysis, LoopProduct product = LoopProducts{}.everywhere)
      : state_(std::make_unique<State>(tree.cells(), std::move(analysis), product)) {}

  const A& analysis() const { return state_->analysis; }

  /// Empty where `Solution::at` is null. Throws `Error` for a stale handle, and `NoConvergence` with the
  /// `Handle::index` of the loop.
  std::optional<ValueOf<A>> at(Handle statement, Side side) {
    auto value = query(statement, side);
    if constexpr (GenKillAnalysis<A>) {
      if (!value) return std::nullopt;
      return state_->follower->domain().export_value(*value);
    } else {
      return value;
    }
  }
  std::optional<ValueOf<A>> in(Handle statement) { return at(statement, Side::in); }
  std::optional<ValueOf<A>> out(Handle statement) { return at(statement, Side::out); }

  /// Whether the point has a value and the fact is in it, without the cost of listing the others.
  bool holds(Handle statement, Side side, Fact fact)
    requires SetAnalysis<A>
  {
    const auto value = query(statement, side);
    return value && value->contains(fact);
  }

 private:
  using Follower = typename detail::FollowerFor<A>::type;
  using Value = typename Follower::Value;

  struct State {
    State(const std::shared_ptr<detail::Cells>& tree, A followed, LoopProduct product)
        : cells(*tree), analysis(std::move(followed)), owner(tree), loop_product(product) {
      start_afresh();
    }
    void start_afresh() { follower.emplace(owner, typename Follower::DomainType(analysis), loop_product); }

    const detail::Cells& cells;
    A analysis;
    std::shared_ptr<detail::Cells> owner;
    LoopProduct loop_product;
    std::optional<Follower> follower;
  };

  std::optional<Value> query(Handle statement, Side side) {
    const detail::Cells& cells = state_->cells;
    const detail::CellId cell = cells.checked(statement);
    const Kind kind = cells[cell].kind;
    const bool tests = kind == Kind::until_loop || kind == Kind::for_loop;
    if (side == Side::test ? !tests : side == Side::out && kind == Kind::jump) return std::nullopt;
    if constexpr (requires { state_->analysis.catch_up(); }) state_->analysis.catch_up();
    if constexpr (SetAnalysis<A> && !GenKillAnalysis<A>) {
      // New facts change the top, and perhaps the boundary value.
      if (state_->follower->domain().size() != state_->analysis.size()) state_->start_afresh();
    }
    std::optional<Value> value;
    with_stack(cells.details(detail::Cells::root).height * detail::stack_per_level<Value>(),
               [&] { value = state_->follower->at(cell, side); });
    return value;
  }

  std::unique_ptr<State> state_;
};

}  // namespace nestflow
