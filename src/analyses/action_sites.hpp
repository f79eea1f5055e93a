// Where a tree performs its actions.
#pragma once

#include "nestflow/analyses/ranges.hpp"
#include "nestflow/solver/solution.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

using RangeSolution = Solution<Ranges::Value>;

// By the default solver, which is compiled once for all who need it here.
RangeSolution solve_ranges(const Tree& tree, const Ranges& ranges);

struct ActionSite {
  Statement statement = 0;
  Action action = 0;
  // The point just before it. Its statement is `none` inside a custom operator, which has no such point.
  Point before{};
  // The statement is a loop, and performs this in each round.
  bool repeated = false;

  // Null where nothing arrives. `unknown` stands in where the solution cannot tell.
  template <class Value>
  const Value* value(const Solution<Value>& solution, const Value& unknown) const {
    return before.statement == none ? &unknown : solution.at(before);
  }
};

// Calls `visit(const ActionSite&)`, statement by statement.
template <class Visit>
void for_each_site(const Tree& tree, Visit visit) {
  for (Statement s = 0; s < tree.size(); ++s) {
    const Kind kind = tree.kind(s);
    visit(ActionSite{s, tree.action(s), {s, Side::in}, entered_at_head(kind)});
    if (kind == Kind::simple) continue;
    if (tree.has_test_point(s)) visit(ActionSite{s, tree.test(s), {s, Side::test}, is_loop(kind)});
    if (kind == Kind::for_loop) visit(ActionSite{s, tree.step(s), {s + 1, Side::out}, true});
    for (const Action action : tree.custom_actions(s)) visit(ActionSite{s, action, {none, Side::in}});
  }
}

// The operands of a term, last first.
template <class Visit>
void for_each_operand(const Effects& effects, Expression top, Visit visit) {
  const auto terms = effects.terms();
  for (Expression end = top; end > top + 1 - terms[top].size; end -= terms[end - 1].size) visit(end - 1);
}

}  // namespace nestflow::detail
