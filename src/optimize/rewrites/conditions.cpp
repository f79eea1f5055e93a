// Decides tests by constants and ranges, and takes away the choices and loops that they settle.
#include <algorithm>

#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// The only arm that a test can take, numbered as `TreeBuilder` does; or none.
std::uint32_t only_arm_of_condition(const Values& values, Action test, const Known& known) {
  const auto possible = [&](std::uint32_t arm) {
    Known refined = known;
    return values.constants.assume(test, arm, refined.constants) &&
           values.ranges.assume(test, arm, refined.ranges);
  };
  if (!possible(1)) return 0;
  return possible(0) ? none : 1;
}

std::uint32_t only_arm_of_selection(const Values& values, const Effects& effects, Action test,
                                    const Known& known) {
  const Effect& effect = effects[test];
  Range range = values.ranges.evaluate(effect.value, known.ranges);
  const Constant constant = values.constants.evaluate(effect.value, known.constants);
  if (constant.value() != nullptr) range = RangeDomain::of(*constant.value());
  const std::span<const Case> cases = effects.cases(effect);
  std::uint32_t arm = none;
  std::uint64_t covered = 0;
  for (const Case& selector : cases) {
    if (!range.contains(selector.value)) continue;
    if (covered > 0 && arm != selector.arm) return none;
    ++covered;
    arm = selector.arm;
  }
  if (covered == 0) return cases.empty() ? 0 : cases.back().arm + 1;
  return covered - 1 == static_cast<std::uint64_t>(range.high()) - static_cast<std::uint64_t>(range.low())
             ? arm
             : none;
}

// Takes away the statement of a decided test, unless it is an endless loop or a goto aims at what would go.
bool settle(Editor& editor, Site site, std::uint32_t arm, const Known& known) {
  const Outline& outline = editor.outline();
  const Tree& tree = outline.tree();
  const Statement s = site.statement;
  const bool until = tree.kind(s) == Kind::until_loop;
  if (outline.is_loop(s) && arm != (until ? 0 : 1)) return false;
  Statement kept = none;
  for (Statement part = s + 1, k = 0; part < tree.end(s); part = tree.end(part), ++k) {
    if (k == arm) {
      kept = part;
    } else if (outline.is_goto_target(part) || outline.is_entered(part)) {
      return false;
    }
  }
  editor.remark(s, [&] {
    const char* outcome =
        kept == none ? " is removed: no arm of it runs" : " gives way to the one arm that runs";
    if (outline.is_loop(s))
      outcome = until ? " gives way to its body, which runs once" : " is removed: its body never runs";
    return std::pair(name_of(editor, s) + outcome, known_values(editor, editor.action(site), known, true));
  });
  if (tree.kind(s) == Kind::for_loop) {
    editor.replace(s, editor.effect({s}).target, editor.copy(editor.effect({s}).value));
  } else {
    kept == none ? editor.erase(s) : editor.lift(s, kept);
  }
  return true;
}

void decide(Editor& editor, const Values& values, Site site) {
  const Expressions& expressions = editor.expressions();
  const Action old = editor.action(site);
  const Effect effect = editor.effects[old];
  const bool test = (effect.role == Role::condition || effect.role == Role::selection) &&
                    expressions.is_safe_integer(effect.value);
  const auto compares = [](const Term& term) { return is_comparison(term.op); };
  if (!values.is_reached(old) || (!test && std::ranges::none_of(editor.effects.terms(effect), compares)))
    return;
  const Known known = values.before(old);
  std::uint32_t arm = none;
  if (test) {
    arm = effect.role == Role::condition ? only_arm_of_condition(values, old, known)
                                         : only_arm_of_selection(values, editor.effects, old, known);
  }
  if (arm != none && settle(editor, site, arm, known)) return;
  const Action action = editor.rewritten(old, [&](Expression e, Operand copy) {
    const Term term = editor.term(e);
    if (e == effect.value && arm != none && effect.role == Role::condition && term.op != Op::integer)
      return editor.build.integer(arm == 0 ? 1 : 0);
    if (!compares(term) || term.size > Expressions::most_terms || !expressions.is_safe(e)) return copy;
    const Range range = values.ranges.evaluate(e, known.ranges);
    return range.low() == range.high() ? editor.build.integer(range.low()) : copy;
  });
  if (action == old) return;
  editor.remark(site.statement, [&] {
    return std::pair(becomes(editor, old, action), known_values(editor, old, known, true));
  });
  editor.set_action(site, action);
}

}  // namespace

void decide_conditions(Editor& editor) {
  const Values& values = editor.values();
  for (Statement s = 0; s < editor.outline().size(); ++s) {
    for (const Site site : editor.outline().sites(s)) {
      if (editor.exists(s)) decide(editor, values, site);
    }
  }
}

}  // namespace nestflow::optimize
