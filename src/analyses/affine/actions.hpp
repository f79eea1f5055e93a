// What each action of a procedure means to `Affine`.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "analyses/action_sites.hpp"
#include "analyses/affine/forms.hpp"

namespace nestflow::detail {

struct AffineActions {
  struct Meaning {
    // In `assignments` and `loop_exits`.
    std::uint32_t assignment = none;
    std::uint32_t loop_exit = none;
    // For a condition, an arm that is never taken.
    std::uint32_t dead_arm = none;
    // Nothing gets past it.
    bool stops = false;
    // Some statement of the tree performs it.
    bool seen = false;
    // Several do, so what is known at one of them says nothing of the action.
    bool repeats = false;
  };
  struct Assignment : Linearized {
    Action action = 0;
    Variable target = 0;
    // The innermost that holds it, or `none`.
    Statement loop = none;

    // The new value depends on the old one, as that of a counter does.
    bool steps() const;
  };
  // An equation that holds whenever a loop's test ends the loop.
  struct LoopExit {
    std::uint32_t arm = 0;
    AffineForm zero{};
    Point test{};
    std::optional<MatrixSpan> projection{};
  };

  AffineActions(const Effects& of, const ProcedureSummaries* callees) : effects(&of), summaries(callees) {}

  // Reads the actions that were added to the effects, as if any could follow any other.
  void read_new_actions();
  // Reads those of a tree, with what is known before each.
  void read_tree(const Tree& tree, const RangeSolution& ranges);
  // Fills `loop_exits`, once there are groups.
  void find_loop_exits(const Tree& tree, const RangeSolution& ranges);

  // `none` for a variable that no equation can speak of.
  std::uint32_t group(Variable variable) const { return variable < groups.size() ? groups[variable] : none; }
  bool within(std::uint32_t one_group, const AffineForm& form) const;
  // Null if the target, if there is one, gets an unknown value.
  const Assignment* assignment(Action action) const;
  // Null unless this arm ends a loop with an equation.
  const LoopExit* loop_exit(Action test, std::uint32_t arm) const;
  void transfer(Action action, Affine::Value& value) const;

  // Solves on values, and takes each loop exit's equation as it is, which no map can.
  Solution<Affine::Value> solve_on_values(const Tree& tree, Affine::Value start) const;

  const Effects* effects;
  const ProcedureSummaries* summaries;
  std::uint64_t reuses = effects->reuses();
  std::vector<Meaning> meanings;  // by action
  std::vector<Assignment> assignments;
  std::vector<LoopExit> loop_exits;
  std::vector<std::uint32_t> groups;  // by variable
};

// Each variable's group, which is named after its first member. `tree` may be null.
std::vector<std::uint32_t> group_variables(const AffineActions& actions, const Tree* tree);

}  // namespace nestflow::detail
