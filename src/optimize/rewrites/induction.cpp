#include "optimize/rewrites/induction.hpp"

#include <algorithm>
#include <set>

namespace nestflow::optimize {
namespace {

bool is_variable(const Term& term, Variable v) { return term.op == Op::variable && variable_of(term) == v; }

// The other operand of a binary operator, if just one of them is the variable and the other does not read it.
Expression operand_beside(const Editor& editor, Expression e, Variable v) {
  const Expression left = editor.effects.left(e), right = Effects::right(e);
  if (std::ranges::count_if(editor.effects.terms(e),
                            [&](const Term& term) { return is_variable(term, v); }) != 1)
    return none;
  if (is_variable(editor.term(left), v)) return right;
  return is_variable(editor.term(right), v) ? left : none;
}

}  // namespace

std::optional<Step> step_of(const Editor& editor, const Effect& effect) {
  if (effect.target == none || effect.value == none || !editor.expressions().is_safe(effect.value))
    return std::nullopt;
  const Op op = editor.term(effect.value).op;
  if (op != Op::add && op != Op::subtract) return std::nullopt;
  const Expression stride = operand_beside(editor, effect.value, effect.target);
  if (stride == none || (op == Op::subtract && stride != Effects::right(effect.value))) return std::nullopt;
  return Step{effect.target, stride, op == Op::subtract};
}

std::vector<Counter> counters_of(const Editor& editor) {
  const Outline& outline = editor.outline();
  const Tree& tree = outline.tree();
  const auto is_step = [&](Statement s) {
    return !outline.is_loop(s) && step_of(editor, editor.effects[tree.action(s)]);
  };
  std::vector<Counter> found;
  std::set<std::pair<Statement, Variable>> seen;
  for (Statement s = 0; s < outline.size(); ++s) {
    const Statement loop = outline.loop(s);
    if (loop == none || outline.jumps_out(loop) || !is_step(s)) continue;
    const Variable variable = editor.effects[tree.action(s)].target;
    const auto steps = outline.assignments(variable, loop, tree.end(loop));
    if (seen.emplace(loop, variable).second && std::ranges::all_of(steps, is_step))
      found.push_back({loop, variable, steps});
  }
  std::ranges::stable_sort(found, {}, &Counter::loop);
  return found;
}

bool CountedLoop::ends(Range limits) const {
  const std::int64_t overshoot = inclusive ? stride : stride - 1;
  return step.down ? limits.low() >= Range::bottom().low() + overshoot
                   : limits.high() <= Range::bottom().high() - overshoot;
}

std::uint64_t CountedLoop::rounds(std::int64_t first, std::int64_t last) const {
  if (step.down) std::swap(first, last);
  const std::uint64_t distance = static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first);
  return first > last ? 0 : (distance / static_cast<std::uint64_t>(stride)) + 1;
}

std::int64_t CountedLoop::after(std::int64_t first, std::uint64_t done) const {
  const std::uint64_t distance = done * static_cast<std::uint64_t>(stride);
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(first) + (step.down ? 0 - distance : distance));
}

std::optional<CountedLoop> counted_loop(const Editor& editor, Statement loop, const Effect& step) {
  const std::optional<Step> counts = step_of(editor, step);
  const Expression test = editor.effects[editor.outline().tree().test(loop)].value;
  Op op = editor.term(test).op;
  if (!counts || !is_comparison(op) || !editor.expressions().is_safe(test)) return std::nullopt;
  const Term stride = editor.term(counts->stride);
  const Expression limit = operand_beside(editor, test, counts->variable);
  if (limit == none || stride.op != Op::integer || stride.value <= 0) return std::nullopt;
  if ((limit != Effects::right(test)) != counts->down) op = mirrored(op);
  if (op != Op::less && op != Op::less_equal) return std::nullopt;
  return CountedLoop{*counts, stride.value, limit, op == Op::less_equal};
}

}  // namespace nestflow::optimize
