// Replaces a variable that has one value by that value, and folds the operators on constants.
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Simplifies the copy of a binary expression, whose operands are simplified already.
class Folder {
 public:
  Folder(Editor& editor, Expression original, Operand copy)
      : editor_(editor),
        build_(editor.build),
        original_(original),
        whole_(copy),
        op_(build_.term(copy).op),
        left_(build_.operands(copy).front()),
        right_(build_.operands(copy).back()) {}

  // If the expression is `tested`, it matters only whether it is 0.
  Operand fold(bool tested) {
    if (is_shortcut(op_)) return shortcut(tested);
    if (is_constant(left_) && is_constant(right_)) {
      const auto number = compute(op_, datum(left_), datum(right_));
      return number ? build_.integer(*number) : whole_;
    }
    return is_arithmetic(op_) ? identities() : whole_;
  }

 private:
  Op op(Operand x) const { return build_.term(x).op; }
  std::int64_t value(Operand x) const { return build_.term(x).value; }
  bool is_constant(Operand x) const { return op(x) == Op::integer || op(x) == Op::channel; }
  bool is(Operand x, std::int64_t number) const { return op(x) == Op::integer && value(x) == number; }
  Datum datum(Operand x) const { return {value(x), op(x) == Op::channel}; }
  bool is_truth(Operand x) const {
    return is_comparison(op(x)) || is_shortcut(op(x)) || op(x) == Op::logical_not;
  }
  bool is_safe() const { return editor_.expressions().is_safe(original_); }

  Operand shortcut(bool tested) {
    const bool decider = op_ == Op::logical_or;
    const auto decides = [&](Operand x) { return op(x) == Op::integer && (value(x) != 0) == decider; };
    if (decides(left_) || (decides(right_) && (op(left_) == Op::integer || is_safe())))
      return build_.integer(decider ? 1 : 0);
    if (op(left_) == Op::integer && op(right_) == Op::integer) return build_.integer(decider ? 0 : 1);
    if (op(left_) == Op::integer && (tested || is_truth(right_))) return right_;
    return op(right_) == Op::integer && !decides(right_) && (tested || is_truth(left_)) ? left_ : whole_;
  }

  Operand identities() {
    const Expressions& expressions = editor_.expressions();
    if (expressions.may_be_channel(editor_.effects.left(original_)) ||
        expressions.may_be_channel(Effects::right(original_))) {
      return whole_;
    }
    const bool sum = op_ == Op::add || op_ == Op::subtract;
    const std::int64_t neutral = sum ? 0 : 1;
    if (op_ != Op::remainder && is(right_, neutral)) return left_;
    if ((op_ == Op::add || op_ == Op::multiply) && is(left_, neutral)) return right_;
    if (op_ == Op::multiply && (is(left_, 0) || is(right_, 0))) return is_safe() ? build_.integer(0) : whole_;
    return op(right_) == Op::integer && (sum || op_ == Op::multiply) ? gather(sum) : whole_;
  }

  // (x + 1) - 3 is x - 2, and (x * 2) * 3 is x * 6: wrapping arithmetic is associative.
  Operand gather(bool sum) {
    Op inner = op(left_);
    if (sum ? inner != Op::add && inner != Op::subtract : inner != Op::multiply) return whole_;
    const Operand rest = build_.operands(left_).front(), first = build_.operands(left_).back();
    if (op(first) != Op::integer) return whole_;
    const Op like = inner == op_ ? Op::add : Op::subtract;
    std::int64_t number = *compute(sum ? like : Op::multiply, datum(first), datum(right_));
    if (sum && number < 0 && number != Range::bottom().low()) {
      number = -number;
      inner = inner == Op::add ? Op::subtract : Op::add;
    }
    return build_.binary(inner, rest, build_.integer(number));
  }

  Editor& editor_;
  ExpressionBuilder& build_;
  Expression original_;
  Operand whole_;
  Op op_;
  Operand left_, right_;
};

// For each term of an action, whether it matters only whether it is 0.
std::vector<bool> tested_terms(const Effects& effects, const Effect& effect) {
  std::vector<bool> tested(effect.end_term - effect.first_term);
  tested.back() = effect.role == Role::condition;
  for (Expression e = effect.first_term; e < effect.end_term; ++e) {
    const Op op = effects.terms()[e].op;
    if (is_shortcut(op) || op == Op::logical_not) tested[Effects::right(e) - effect.first_term] = true;
    if (is_shortcut(op)) tested[effects.left(e) - effect.first_term] = true;
  }
  return tested;
}

Action folded(Editor& editor, Action action, const Known& known) {
  const Effect effect = editor.effects[action];
  const std::vector<bool> tested = tested_terms(editor.effects, effect);
  ExpressionBuilder& build = editor.build;
  return editor.rewritten(action, [&](Expression e, Operand copy) {
    const Term term = editor.term(e);
    if (is_binary(term.op)) return Folder(editor, e, copy).fold(tested[e - effect.first_term]);
    if (term.op == Op::logical_not) {
      const Operand operand = build.operands(copy).front();
      const Term top = build.term(operand);
      if (is_comparison(top.op))
        return build.binary(negated(top.op), build.operands(operand).front(), build.operands(operand).back());
      return top.op == Op::integer ? build.integer(top.value == 0 ? 1 : 0) : copy;
    }
    if (term.op != Op::variable) return copy;
    if (const Datum* const datum = known.constants[variable_of(term)].value())
      return build.make({.value = datum->number, .op = datum->channel ? Op::channel : Op::integer});
    const Range range = known.ranges[variable_of(term)];
    return range.low() == range.high() ? build.integer(range.low()) : copy;
  });
}

}  // namespace

void propagate_constants(Editor& editor) {
  const Values& values = editor.values();
  for (Statement s = 0; s < editor.outline().size(); ++s) {
    for (const Site site : editor.outline().sites(s)) {
      const Action old = editor.action(site);
      if (!values.is_reached(old)) continue;
      const Known known = values.before(old);
      const Action action = folded(editor, old, known);
      if (action == old) continue;
      editor.remark(s, [&] {
        return std::pair(becomes(editor, old, action), known_values(editor, old, known, false));
      });
      editor.set_action(site, action);
    }
  }
}

}  // namespace nestflow::optimize
