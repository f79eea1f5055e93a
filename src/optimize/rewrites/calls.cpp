// Replaces a call by its result: a constant, the one expression that the callee returns, or an affine
// function of the arguments.
#include <algorithm>

#include "optimize/rewrites/affine_forms.hpp"
#include "optimize/rewrites/evaluation.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

struct Folding {
  Operand result;
  const char* why;
};

bool is_call(const Term& term) { return term.op == Op::call; }

bool is_small_leaf(const Procedure& procedure) {
  const Tree& tree = procedure.tree;
  if (tree.size() > Expressions::most_terms) return false;
  for (Statement s = 0; s < tree.size(); ++s) {
    for (const Action action : {tree.action(s), tree.test(s), tree.step(s)}) {
      if (action != none && std::ranges::any_of(procedure.effects.terms(procedure.effects[action]), is_call))
        return false;
    }
  }
  return true;
}

// What a procedure returns before it does anything else, if that is small and is made of its parameters.
// It calls only what makes no call, so inlining comes to an end.
Expression returned_expression(const Context& context, const Procedure& callee) {
  const Tree& tree = callee.tree;
  Statement s = 0;
  while (s < tree.size() && tree.kind(s) == Kind::sequence) ++s;
  if (s == tree.size() || tree.kind(s) != Kind::jump) return none;
  const Expression value = callee.effects[tree.action(s)].value;
  if (value == none || callee.effects.terms(value).size() > Expressions::most_terms) return none;
  const auto is_foreign = [&](const Term& term) {
    if (!is_call(term)) return term.op == Op::variable && variable_of(term) >= callee.parameters;
    const std::uint32_t inner = context.summaries.graph().callee(term);
    // An argument may read a cell, and is now evaluated later.
    return inner == none || context.summaries[inner].writes_memory ||
           !is_small_leaf(context.program.procedures[inner]);
  };
  return std::ranges::any_of(callee.effects.terms(value), is_foreign) ? none : value;
}

// An argument that costs something is not evaluated more often than it was.
std::optional<Folding> inline_call(Editor& editor, const Procedure& callee,
                                   std::span<const Operand> arguments) {
  const Expression returned = returned_expression(editor.context, callee);
  if (returned == none) return std::nullopt;
  std::vector<bool> used(arguments.size());
  bool repeats_work = false;
  const Operand result = editor.copy(callee.effects, returned, [&](Expression e, Operand same) {
    const Term& term = callee.effects.terms()[e];
    if (term.op != Op::variable) return same;
    const Operand argument = arguments[variable_of(term)];
    const Term& top = editor.build.term(argument);
    repeats_work |= used[variable_of(term)] && (top.size > 1 || is_call(top));
    used[variable_of(term)] = true;
    return argument;
  });
  if (repeats_work) return std::nullopt;
  return Folding{result, "that is all that the procedure returns"};
}

// At least as many as a run of a procedure without loops and calls can count.
std::size_t operations_of(const Procedure& callee) {
  std::size_t count = 0;
  for (Statement s = 0; s < callee.tree.size(); ++s) {
    const Effect& effect = callee.effects[callee.tree.action(s)];
    count += effect.target != none ? 1 : 0;
    for (const Term& term : callee.effects.terms(effect)) count += term.size > 1 ? 1 : 0;
  }
  return count;
}

std::optional<Folding> fold_call(Editor& editor, Action action, Expression call, Operand copy) {
  const Context& context = editor.context;
  const ProcedureSummary* summary = context.summaries.of_call(editor.effects, call);
  const auto is_safe = [&](Expression e) { return editor.expressions().is_safe(e); };
  if (summary == nullptr || !std::ranges::all_of(operands_of(editor.effects, call), is_safe))
    return std::nullopt;
  const Procedure& callee = context.program.procedures[context.summaries.graph().callee(editor.term(call))];
  const std::vector<Operand> arguments(editor.build.operands(copy).begin(),
                                       editor.build.operands(copy).end());
  if (const auto inlined = inline_call(editor, callee, arguments)) return inlined;
  const auto is_integer = [&](Operand x) { return editor.build.term(x).op == Op::integer; };
  if (summary->pure() && std::ranges::all_of(arguments, is_integer)) {
    std::vector<std::int64_t> numbers(arguments.size());
    std::ranges::transform(arguments, numbers.begin(), [&](Operand x) { return editor.build.term(x).value; });
    if (const auto result = evaluate_call(context, editor.term(call), numbers))
      return Folding{editor.build.integer(*result), "the procedure is pure, and yields that when it is run"};
  }
  if (!is_safe(call)) return std::nullopt;
  if (editor.term(call).size <= Expressions::most_terms) {
    const Range range = editor.values().ranges.evaluate(call, editor.values().before(action).ranges);
    if (range.low() == range.high())
      return Folding{editor.build.integer(range.low()), "the call can yield nothing else"};
  }
  if (!summary->result || operations_in(editor.build, *summary->result) > operations_of(callee))
    return std::nullopt;
  return Folding{build_form(editor.build, *summary->result, [&](Variable k) { return arguments[k]; }),
                 "the result is that function of the arguments"};
}

}  // namespace

void fold_calls(Editor& editor) {
  for (Statement s = 0; s < editor.outline().size(); ++s) {
    for (const Site site : editor.outline().sites(s)) {
      const Action old = editor.action(site);
      if (std::ranges::none_of(editor.effects.terms(editor.effects[old]), is_call)) continue;
      const Expression statement = editor.kind(s) == "call" ? editor.effects[old].value : none;
      const char* why = nullptr;
      const Action action = editor.rewritten(old, [&](Expression e, Operand same) {
        const auto folding =
            e != statement && is_call(editor.term(e)) ? fold_call(editor, old, e, same) : std::nullopt;
        if (!folding) return same;
        why = why == nullptr || why == folding->why ? folding->why : "the results of the calls are known";
        return folding->result;
      });
      if (action == old) continue;
      editor.remark(s, [&] { return std::pair(becomes(editor, old, action), why); });
      editor.set_action(site, action);
    }
  }
}

}  // namespace nestflow::optimize
