// `out-of-bounds` stands at an index into an array of fixed size that is surely outside it, always or in the
// first or last round of a loop.
#include <algorithm>
#include <map>
#include <optional>

#include "check/rules.hpp"
#include "check/value_ranges.hpp"

namespace nestflow::check {
namespace {

// Whether the action surely reads or writes the element, and does not just take its address.
bool is_accessed(const Effects& effects, const Effect& effect, Expression element) {
  const std::span<const Term> terms = effects.terms();
  bool accessed = false;
  Expression address = element;
  for (Expression e = element + 1; e < effect.end_term; ++e) {
    const Op op = terms[e].op;
    if (e + 1 - terms[e].size > element) continue;
    if (op == Op::logical_and || op == Op::logical_or || op == Op::select) return false;
    if (address == none) continue;
    accessed = op == Op::load;
    address = op == Op::field || (op == Op::element && terms[e].value != 0 && effects.left(e) == address)
                  ? e
                  : none;
  }
  return accessed;
}

bool is_variable(const Effects& effects, Expression e, Variable v) {
  const std::span<const Term> terms = effects.terms();
  while (terms[e].op == Op::convert && keeps_values(terms[e - 1].type, terms[e].type)) --e;
  return terms[e].op == Op::variable && terms[e].value == v;
}

// A loop without jumps that counts one variable by 1, up or down to a constant.
struct Counting {
  Statement loop = none;
  Variable counter = none;
  std::int64_t last = 0;
};

// The loop whose every round runs `s`, before it counts.
std::optional<Counting> counting_loop(const Procedure& procedure, Statement s) {
  const Tree& tree = procedure.tree;
  const Effects& effects = procedure.effects;
  const auto enclosing = [&](Statement inner) {
    do inner = tree.parent(inner);
    while (inner != none && tree.kind(inner) == Kind::sequence);
    return inner;
  };
  const Statement loop = enclosing(s);
  if (loop == none || (tree.kind(loop) != Kind::for_loop && tree.kind(loop) != Kind::while_loop) ||
      tree.jump_bearing(loop))
    return {};
  const Expression test = effects[tree.test(loop)].value;
  const std::span<const Term> terms = effects.terms();
  if (test == none || terms[test].op < Op::less || terms[test].op > Op::greater_equal ||
      terms[test - 1].op != Op::integer)
    return {};
  const auto counter = static_cast<Variable>(terms[test + 1 - terms[test].size].value);
  if (!is_variable(effects, effects.left(test), counter)) return {};

  const bool up = terms[test].op <= Op::less_equal;
  int steps = 0;
  bool regular = true;
  for (Statement inner = loop + 1; inner < tree.end(loop) && regular; ++inner) {
    const Effect& effect = effects[tree.action(inner)];
    regular = tree.kind(inner) != Kind::jump;
    effects.for_each_changed(effect, [&](Variable v) {
      if (v != counter) return;
      ++steps;
      const Expression sum = effect.value;
      regular &= effect.target == v && sum != none && inner > s && enclosing(inner) == loop &&
                 terms[sum].op == (up ? Op::add : Op::subtract) && terms[sum - 1].op == Op::integer &&
                 terms[sum - 1].value == 1 && is_variable(effects, effects.left(sum), v);
    });
  }
  const std::int64_t bound = terms[test - 1].value;
  const Range passing = interval::refine(terms[test].op, terms[test - 1].type,
                                         interval::all(effects.type(counter)), {bound, bound});
  if (!regular || steps != 1 || passing == Range::top() || passing == interval::all(effects.type(counter)))
    return {};
  return Counting{loop, counter, up ? passing.high() : passing.low()};
}

std::string array_name(const Review& review, Expression element) {
  const Effects& effects = review.procedure.effects;
  const Term& base = effects.terms()[element + 1 - effects.terms()[element].size];
  if (base.op == Op::symbol) {
    const auto name = static_cast<std::size_t>(base.value);
    return review.program->symbols[name].kind == Symbol::Kind::text ? "" : review.program->names[name];
  }
  return base.op == Op::address || base.op == Op::variable
             ? declared_name(effects, static_cast<Variable>(base.value))
             : "";
}

void report_out_of_bounds(Review& review) {
  const Effects& effects = review.procedure.effects;
  const std::span<const Term> terms = effects.terms();
  const auto is_bounded = [](const Term& term) { return term.op == Op::element && term.value != 0; };
  if (std::ranges::none_of(terms, is_bounded)) return;

  struct Index {
    Statement statement;
    Expression element;
    Ranges::Value state;
  };
  const Ranges ranges(effects);
  std::vector<Index> indexes;
  std::map<Statement, Ranges::Value> first_rounds;
  for_each_state(review, ranges, [&](Statement s, Action action, Ranges::Value state) {
    const Effect& effect = effects[action];
    if (review.procedure.tree.kind(s) == Kind::for_loop && action == review.procedure.tree.action(s)) {
      ranges.transfer(action, first_rounds.emplace(s, state).first->second);
    }
    // A callee may change an index before it is read.
    for (const Access& access : effects.accesses(effect)) {
      for (Variable v = access.first; access.changes() && v < access.end; ++v) state.set(v, Range::bottom());
    }
    for (Expression e = effect.first_term; e < effect.end_term; ++e) {
      if (is_bounded(terms[e]) && is_accessed(effects, effect, e)) indexes.push_back({s, e, state});
    }
  });

  for (const Index& index : indexes) {
    const Term& element = terms[index.element];
    const Type type = terms[index.element - 1].type;
    const auto report = [&](const Ranges::Value& state, const std::string& when) {
      const Range values = ranges.evaluate(index.element - 1, state);
      if (values == Range::top() || (values.high() >= 0 && values.low() < element.value)) return false;
      const std::string which =
          values.low() == values.high() ? "index " + to_string(values.low(), type) : "this index";
      review.findings.push_back({element.position, array_name(review, index.element),
                                 when + which + " is outside an array of " + std::to_string(element.value)});
      return true;
    };
    if (report(index.state, "")) continue;
    const std::optional<Counting> counting = counting_loop(review.procedure, index.statement);
    if (!counting) continue;
    const auto in_round = [&](Range counter, const std::string& when) {
      Ranges::Value state = index.state;
      const bool single = counter.low() == counter.high();
      counter.join(state[counting->counter]);
      state.set(counting->counter, counter);
      return single && counter != Range::top() && report(state, when);
    };
    const auto first = first_rounds.find(counting->loop);
    if (first != first_rounds.end() &&
        in_round(first->second[counting->counter], "in the loop's first round, "))
      continue;
    in_round({counting->last, counting->last}, "in the loop's last round, ");
  }
}

}  // namespace

Rule out_of_bounds_rule() {
  return {"out-of-bounds", "An index into an array of fixed size that is surely outside it",
          "The element that is read or written here does not exist. Mend the index, the loop's bound or the "
          "array's size.",
          report_out_of_bounds, /*by_default=*/false};
}

}  // namespace nestflow::check
