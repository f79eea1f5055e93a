// Whether some path leads to a goal without contradicting itself.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "analyses/memory/function_summary.hpp"
#include "analyses/paths/constraints.hpp"
#include "nestflow/algebra/analysis.hpp"
#include "nestflow/ir/program.hpp"

namespace nestflow {

/// What an action does to the variable that is asked about.
struct Assignment {
  enum class Kind : std::uint8_t { nothing, assigns, declares };
  Kind kind = Kind::nothing;
  /// If set, a call assigns it only when the result of `call` is none of `use->skipped_for`.
  const PointerUse* use = nullptr;
  Expression call = none;
};

struct PathQuery {
  /// The evaluation of `term`. With `values`, the end of the action, where the term has had one of them.
  struct Goal {
    Action action = none;
    Expression term = none;
    const IntervalSet* values = nullptr;
  };

  /// Sorted by action. If there is none, the goal is the procedure's exit.
  std::vector<Goal> goals{};
  /// The path must not assign the variable after its last declaration.
  std::function<Assignment(Action)> assignment{};
};

/// Bounds all searches in one procedure together, so that many warnings do not take quadratic time.
class Budget {
 public:
  /// A warning is rare, and worth more steps than a summary, which every function needs.
  static Budget for_warnings(const Tree& tree) {
    return Budget(1'000'000 + (200 * std::int64_t{tree.size()}));
  }
  static Budget for_summary(const Tree& tree) { return Budget(10'000 + (64 * std::int64_t{tree.size()})); }

  /// False once it is used up.
  bool spend(std::size_t steps = 1) { return (left_ -= static_cast<std::int64_t>(steps)) >= 0; }

 private:
  explicit Budget(std::int64_t steps) : left_(steps) {}

  std::int64_t left_;
};

/// A backward analysis whose value at a point is the condition under which a goal can be reached from there:
/// a weakest precondition. Going backward, it learns only about the tests that lie on the way.
///
/// Once the budget is spent, every goal counts as reached.
class FeasiblePaths {
 public:
  FeasiblePaths(const Procedure& procedure, const CalleeSummaries& callees, Budget budget);

  /// The condition at the procedure's entry.
  PathCondition solve(const PathQuery& query);
  ConstraintSolver& solver() { return solver_; }
  Budget& budget() { return budget_; }

  /// The analysis, step by step.
  void transfer(const PathQuery& query, Action action, PathCondition& condition);
  void assume(Action test, std::uint32_t arm, PathCondition& condition);

 private:
  using Alternatives = ConstraintSolver::Alternatives;

  void find_loop_tests();
  void find_nullable();
  void require_dereferenced(const Effect& effect, Alternatives& alternatives);
  bool afford(PathCondition& condition);
  void require_errors(Expression kept, Alternatives& alternatives);
  void undo_writes(const Effect& effect, Alternatives& alternatives);
  void require_of_arguments(Expression call, const ArgumentConstraints& constraints,
                            Alternatives& alternatives);
  bool heeds_other_outputs(const Effect& effect, const Conjunction& after) const;
  void undo_call(Expression call, Alternatives& alternatives);
  Alternatives guards(const Effect& effect, Expression term);

  const Procedure& procedure_;
  const Effects& effects_;
  const CalleeSummaries& callees_;
  ConstraintSolver solver_;
  Budget budget_;
  // By action: a bit for each arm of a loop's test that may go on to another round.
  std::vector<std::uint8_t> repeating_arms_;
  std::vector<bool> nullable_;  // by variable
};

}  // namespace nestflow
