// Replaces an expression whose value the affine equations fix, and a comparison that they decide.
#include <map>

#include "nestflow/analyses/affine.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

AffineForm minus(const AffineForm& x, const AffineForm& y) {
  std::map<Variable, std::int64_t> terms(x.terms.begin(), x.terms.end());
  for (const auto& [variable, factor] : y.terms)
    terms[variable] = *compute(Op::subtract, {terms[variable]}, {factor});
  std::erase_if(terms, [](const auto& term) { return term.second == 0; });
  return {{terms.begin(), terms.end()}, *compute(Op::subtract, {x.constant}, {y.constant})};
}

std::optional<std::int64_t> value_by(const Editor& editor, const Equations& equations, Expression e) {
  const Term top = editor.term(e);
  if (top.hidden || top.op == Op::integer || top.size > Expressions::most_terms ||
      !editor.expressions().is_safe_integer(e))
    return std::nullopt;
  const auto form_of = [&](Expression part) {
    return affine_form(editor.effects, part, &editor.context.summaries);
  };
  if (!is_comparison(top.op)) {
    const std::optional<AffineForm> form = form_of(e);
    return form ? equations.constant(*form) : std::nullopt;
  }
  const Expression left = editor.effects.left(e), right = Effects::right(e);
  if (editor.expressions().may_be_channel(left) || editor.expressions().may_be_channel(right))
    return std::nullopt;
  const std::optional<AffineForm> x = form_of(left), y = form_of(right);
  const std::optional<std::int64_t> difference = x && y ? equations.constant(minus(*x, *y)) : std::nullopt;
  // Either side may have wrapped, so only a difference of 0 tells how they are ordered.
  if (!difference || (*difference != 0 && top.op != Op::equal && top.op != Op::unequal)) return std::nullopt;
  return compute(top.op, {*difference}, {0});
}

}  // namespace

void decide_by_equations(Editor& editor) {
  const Outline& outline = editor.outline();
  if (outline.loops_too_deep()) return;
  const AffineSolution solution(outline.tree(), editor.effects, &editor.context.summaries);
  std::vector<Variable> read;
  for (Statement s = 0; s < outline.size(); ++s) {
    for (const Site site : outline.sites(s)) {
      const Action old = outline.action(site);
      read.clear();
      for (const Term& term : editor.effects.terms(editor.effects[old])) {
        if (term.op == Op::variable) read.push_back(variable_of(term));
      }
      const std::optional<Equations> equations =
          read.empty() ? std::nullopt : solution.at(outline.before(site), read);
      if (!equations) continue;
      const Expression statement = editor.kind(s) == "call" ? editor.effects[old].value : none;
      const Action action = editor.rewritten(old, [&](Expression e, Operand same) {
        const std::optional<std::int64_t> value =
            e == statement ? std::nullopt : value_by(editor, *equations, e);
        return value ? editor.build.integer(*value) : same;
      });
      if (action == old) continue;
      editor.remark(s, [&] {
        return std::pair(becomes(editor, old, action), known_equations(editor, *equations, read));
      });
      editor.set_action(site, action);
    }
  }
}

}  // namespace nestflow::optimize
