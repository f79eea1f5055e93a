#include "c/draft.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::c {

void Draft::restart() {
  sources_.assign(1, {});
  effects_.assign(1, {});
  reads_.clear();
  values_.clear();
  cases_.clear();
  variables_.clear();
  pending_ = {};
}

Variable Draft::declare(std::string_view name) {
  variables_.push_back({name});
  return static_cast<Variable>(variables_.size() - 1);
}

void Draft::assign(Variable variable, Position position, Role role, Expression value) {
  if (pending_.target != none) flush();
  pending_.role = role;
  pending_.value = value;
  pending_.target = variable;
  pending_.target_position = position;
}

Statement Draft::announce(std::string_view kind, Position start) {
  announced_ = true;
  pending_.start = start;
  sources_.push_back({kind, start});
  return static_cast<Statement>(sources_.size() - 1);
}

Statement Draft::bind(Statement s, bool opens) {
  if (!std::exchange(announced_, false)) sources_.emplace_back();
  depth_ += opens ? 1 : 0;
  return s;
}

Action Draft::add(const Effect& effect) {
  effects_.push_back(effect);
  return static_cast<Action>(effects_.size() - 1);
}

Action Draft::take() {
  if (!has_pending() && pending_.start.line == 0 && pending_.role == Role::plain) return 0;
  pending_.end_term = static_cast<std::uint32_t>(reads_.size());
  return add(std::exchange(pending_, {.first_term = pending_.end_term}));
}

Action Draft::take_test(Role role, Expression value, std::span<const Case> cases) {
  if (pending_.target != none) flush();
  pending_.role = role;
  pending_.value = value;
  pending_.first_case = static_cast<std::uint32_t>(cases_.size());
  cases_.insert(cases_.end(), cases.begin(), cases.end());
  pending_.end_case = static_cast<std::uint32_t>(cases_.size());
  return take();
}

Action Draft::add_test(Expression value) { return add({.role = Role::condition, .value = value}); }

Action Draft::add_marker() { return add({}); }

void Draft::flush() {
  if (announced_) bind(tree_.begin_sequence(add({.start = std::exchange(pending_.start, {})})));
  conclude();
}

void Draft::conclude() {
  if (announced_ || has_pending()) nothing();
}

Statement Draft::begin_choice(Action test, bool exhaustive) {
  const Statement s = bind(tree_.begin_choice(test));
  if (exhaustive) tree_.make_exhaustive();
  return s;
}

Statement Draft::begin_custom(Action start, std::string_view name, std::span<const ExpectedArc> arcs,
                              std::span<const Action> tests) {
  shape_.first = name;
  shape_.second.clear();
  for (const ExpectedArc& arc : arcs) {
    shape_.second.insert(shape_.second.end(), {arc.from, arc.to, arc.test, arc.arm, arc.part});
  }
  std::shared_ptr<const Operator>& op = operators_[shape_];
  if (op == nullptr)
    op = std::make_shared<Operator>(std::string(name), std::vector(arcs.begin(), arcs.end()));
  return bind(tree_.begin_custom(start, op, tests));
}

Procedure Draft::finish() {
  Procedure procedure{tree_.finish(), {}, sources_, {}, {}, {}};
  Effects& effects = procedure.effects;
  const auto is_tracked = [&](const Read& read) { return variables_[read.variable].number != none; };
  const auto reads = static_cast<std::uint32_t>(std::ranges::count_if(reads_, is_tracked));
  effects.reserve(variables_.size(), effects_.size(), reads + values_.size());
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    if (variables_[k].number == none) continue;
    variables_[k].number = effects.add_variable(std::string(variables_[k].name));
    procedure.parameters += k < parameters_ ? 1 : 0;
  }
  std::uint32_t terms = 0;
  for (Effect& effect : std::span(effects_).subspan(1)) {
    for (std::uint32_t k = std::exchange(effect.first_term, terms); k < effect.end_term; ++k) {
      const Variable variable = variables_[reads_[k].variable].number;
      if (variable != none) terms = effects.add_term({variable, reads_[k].position, 1, Op::variable}) + 1;
    }
    effect.end_term = terms;
    if (effect.value != none) effect.value += reads;
    if (effect.target != none) {
      effect.target = variables_[effect.target].number;
      if (effect.target == none) effect.role = Role::plain;
    }
    effects.add(effect);
  }
  for (const Term& term : values_) effects.add_term(term);
  for (const Case selector : cases_) effects.add_case(selector);
  effects.seal();
  restart();
  return procedure;
}

}  // namespace nestflow::c
