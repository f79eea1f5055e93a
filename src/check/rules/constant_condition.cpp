// `constant-condition` stands at a test that the values decide, and that is no constant expression.
#include <algorithm>

#include "check/idioms.hpp"
#include "check/rules.hpp"
#include "check/value_ranges.hpp"

namespace nestflow::check {
namespace {

void report_constant_conditions(Review& review) {
  const Effects& effects = review.procedure.effects;
  const Ranges ranges(effects);
  for_each_state(review, ranges, [&](Statement /*s*/, Action action, Ranges::Value state) {
    const Effect& test = effects[action];
    if (test.role != Role::condition || test.value == none) return;
    const std::span<const Term> terms = effects.terms(test.value);
    const bool made_up = terms.back().hidden && test.target_position.line == 0;
    const bool varies = std::ranges::any_of(terms, [](const Term& term) {
      return term.op == Op::variable || term.op == Op::assigned || term.op == Op::load ||
             term.op == Op::call || term.op == Op::cell;
    });
    if (made_up || !varies || !ranges.transfer(action, state)) return;
    Ranges::Value other = state;
    const bool can_hold = ranges.assume(action, 0, state);
    if (can_hold == ranges.assume(action, 1, other)) return;
    const Position start = test.target_position.line != 0
                               ? test.target_position
                               : std::ranges::min(terms, {}, &Term::position).position;
    review.findings.push_back({start, "",
                               can_hold != is_made_up_negation(terms.back()) ? "this condition always holds"
                                                                             : "this condition never holds"});
  });
}

}  // namespace

Rule constant_condition_rule() {
  return {
      "constant-condition", "A test that the values decide, and that is no constant expression",
      "Whatever reaches this test sends it the same way, so it is needless or tests the wrong thing. Mend "
      "the condition, or remove it.",
      report_constant_conditions, /*by_default=*/false};
}

}  // namespace nestflow::check
