// Facts that follow edits.
#pragma once

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/change_tracker.hpp"
#include "nestflow/solver/detail/incremental_solvers.hpp"
#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow {

/// One analysis of an `EditableTree`, whose answers always equal those of a fresh `solve`. An edit only
/// leaves a note; the next query does the work, on the caller's thread.
///
/// For gen/kill and other idempotent closed forms, that work is a few set operations for each level of depth
/// of the edit and of the query. For other analyses it is what the edit reaches before values come out
/// unchanged.
///
/// What an action does must not change while it is in the tree. New actions and new facts are welcome. If the
/// analysis has a member `catch_up()`, each query calls it first; if that returns true, all is solved anew.
template <class A>
class Incremental {
  static_assert(detail::check_analysis<A>());

 public:
  /// O(1). It may outlive the tree.
  Incremental(const EditableTree& tree, A analysis, LoopProduct product = LoopProducts{}.everywhere)
      : state_(std::make_unique<State>(tree.cells(), std::move(analysis), product)) {}

  const A& analysis() const { return state_->analysis; }

  /// Empty where `Solution::at` is null. It is an `Error` if the handle is stale, and `NoConvergence` gives
  /// the `Handle::index` of the loop.
  std::optional<ValueOf<A>> at(Handle statement, Side side) {
    const detail::CellId cell = state_->cells->checked(statement);
    if (!has_point(cell, side)) return std::nullopt;
    return query([&](Solver& solver) { return solver.at(cell, side); });
  }
  std::optional<ValueOf<A>> in(Handle statement) { return at(statement, Side::in); }
  std::optional<ValueOf<A>> out(Handle statement) { return at(statement, Side::out); }

  /// Whether the point has a value and the fact is in it. For gen/kill, no set is built for the answer.
  bool holds(Handle statement, Side side, Fact fact)
    requires SetAnalysis<A>
  {
    if constexpr (GenKillAnalysis<A>) {
      const detail::CellId cell = state_->cells->checked(statement);
      return has_point(cell, side) && query([&](Solver& solver) { return solver.holds(cell, side, fact); });
    } else {
      const std::optional<FactSet> facts = at(statement, side);
      return facts && facts->contains(fact);
    }
  }

  /// The statements with a point whose value differs from what it was at the last call, and those that are
  /// new since then, in source order. The first call gives all, and from then on each point's value is kept.
  /// It costs a few queries for each of them and for each level above them and above the edits.
  std::vector<Handle> changed() {
    State& state = *state_;
    if (!state.tracker) state.tracker = std::make_unique<Tracker>(state.cells);
    return query([&](Solver& solver) {
      // Going backward, a path that stops reads the top, and a throw the boundary value.
      bool everywhere = std::exchange(state.lattice_changed, false);
      if constexpr (SetAnalysis<A> && !forward) {
        everywhere |= std::exchange(state.tracked_facts, state.analysis.size()) != state.analysis.size();
      }
      const auto value = [&](detail::CellId cell, Side side) {
        return has_point(cell, side) ? solver.at(cell, side) : std::nullopt;
      };
      const auto whole = [&](const detail::Cell& cell) { return solver.solved_whole(cell); };
      return state.tracker->changes(value, whole, everywhere);
    });
  }

 private:
  static constexpr bool forward = A::direction == Direction::forward;
  using Solver = typename detail::IncrementalSolver<A>::type;
  using Tracker = detail::ChangeTracker<ValueOf<A>, forward>;

  struct State {
    State(std::shared_ptr<detail::Cells> tree, A followed, LoopProduct chosen)
        : cells(std::move(tree)), analysis(std::move(followed)), product(chosen) {}

    std::shared_ptr<detail::Cells> cells;
    A analysis;
    LoopProduct product;
    bool busy = false;  // at the start of a query: the last was cut short by an error
    std::optional<Solver> solver;
    std::unique_ptr<Tracker> tracker;
    std::size_t tracked_facts = 0;
    bool lattice_changed = false;
  };

  bool has_point(detail::CellId cell, Side side) const {
    const Kind kind = (*state_->cells)[cell].kind;
    return side == Side::test ? detail::has_test_point(kind) : side == Side::in || kind != Kind::jump;
  }

  template <class Ask>
  auto query(Ask ask) {
    State& state = *state_;
    if constexpr (requires { requires std::is_same_v<decltype(state.analysis.catch_up()), bool>; }) {
      if (state.analysis.catch_up()) state.busy = state.lattice_changed = true;
    } else if constexpr (requires { state.analysis.catch_up(); }) {
      state.analysis.catch_up();
    }
    if constexpr (requires { state.analysis.known_actions(); }) {
      state.cells->require_actions_below(state.analysis.known_actions());
    }
    if (std::exchange(state.busy, true) || !state.solver || !state.solver->fits()) {
      state.solver.emplace(state.cells, state.analysis, state.product);
    }
    auto answer = ask(*state.solver);
    state.busy = false;
    return answer;
  }

  std::unique_ptr<State> state_;
};

}  // namespace nestflow
