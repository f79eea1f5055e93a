// After `x := y`, reads y in place of x for as long as both are unchanged.
#include <algorithm>

#include "optimize/rewrites/substitution.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {

Action read_copied_variables(Editor& editor, Holders& holders, Statement s, Action action) {
  const auto source_of = [&](const Term& term) {
    return term.op == Op::variable && !term.hidden ? holders.source_of(variable_of(term)) : none;
  };
  const auto is_copy = [&](const Term& term) { return source_of(term) != none; };
  if (std::ranges::none_of(editor.effects.terms(editor.effects[action]), is_copy)) return action;
  return editor.rewritten(action, [&](Expression e, Operand same) {
    const Variable source = source_of(editor.term(e));
    if (source == none) return same;
    editor.remark(s, [&] {
      return std::pair(quoted(editor, e) + " becomes '" + editor.draft.name(source) + "'",
                       "it is a copy of that there");
    });
    return editor.build.variable(source);
  });
}

void remove_self_copies(Editor& editor) {
  for (Statement s = 1; s < editor.outline().size(); ++s) {
    const Effect& effect = editor.effects[editor.outline().tree().action(s)];
    if (effect.target == none || effect.value == none || editor.outline().is_loop(s)) continue;
    const Term value = editor.term(effect.value);
    if (value.op == Op::variable && variable_of(value) == effect.target)
      remove_because(editor, s, "it copies a variable to itself");
  }
}

}  // namespace nestflow::optimize
