#include "c/draft.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::c {

void Draft::restart() {
  sources_.clear();
  last_ = 0;
  effects_.assign(2, {});
  reads_.clear();
  values_.clear();
  cases_.clear();
  variables_.clear();
  pending_ = 1;
}

Variable Draft::declare(std::string_view name) {
  variables_.push_back({name});
  return static_cast<Variable>(variables_.size() - 1);
}

void Draft::assign(Variable variable, Position position, Role role, Expression value) {
  if (pending().target != none) flush();
  pending().role = role;
  pending().value = value;
  pending().target = variable;
  pending().target_position = position;
}

Action Draft::add(const Effect& effect) {
  effects_.push_back(effect);
  return static_cast<Action>(effects_.size() - 1);
}

Action Draft::take_anyway() {
  const auto reads = static_cast<std::uint32_t>(reads_.size());
  pending().end_term = reads;
  Effect& next = effects_.emplace_back();
  next.first_term = next.end_term = reads;
  return std::exchange(pending_, static_cast<Action>(effects_.size() - 1));
}

Action Draft::take_test(Role role, Expression value, std::span<const Case> cases) {
  if (pending().target != none) flush();
  pending().role = role;
  pending().value = value;
  pending().first_case = static_cast<std::uint32_t>(cases_.size());
  cases_.insert(cases_.end(), cases.begin(), cases.end());
  pending().end_case = static_cast<std::uint32_t>(cases_.size());
  return take_anyway();
}

Action Draft::add_test(Expression value) { return add({.role = Role::condition, .value = value}); }

Action Draft::add_marker() { return add({}); }

void Draft::open_announced() {
  const Position start = std::exchange(pending().start, {});
  bind(tree_.begin_sequence(start.line == 0 ? 0 : add({.start = start})));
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
  if (with_sources_) sources_.resize(next_statement());
  Procedure procedure{tree_.finish(), {}, sources_, {}, {}, {}};
  Effects& effects = procedure.effects;
  std::uint32_t reads = 0;
  kept_before_.resize(reads_.size() + 1);
  for (std::size_t k = 0; k < reads_.size(); ++k) {
    kept_before_[k + 1] = reads += variables_[reads_[k].variable].number != none ? 1 : 0;
  }
  effects.reserve(variables_.size(), effects_.size(), reads + values_.size());
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    if (variables_[k].number == none) continue;
    variables_[k].number = effects.add_variable(std::string(variables_[k].name));
    procedure.parameters += k < parameters_ ? 1 : 0;
  }
  for (const Read& read : reads_) {
    const Variable variable = variables_[read.variable].number;
    if (variable != none) effects.add_term({variable, read.position, 1, Op::variable});
  }
  // A last entry stands for no target, which spares a branch that is hard to predict.
  const auto no_target = static_cast<Variable>(variables_.size());
  variables_.push_back({{}, none});
  for (const Effect& drafted : std::span(effects_).subspan(1)) {
    Effect& effect = effects[effects.add(drafted)];
    effect.first_term = kept_before_[drafted.first_term];
    effect.end_term = kept_before_[drafted.end_term];
    effect.target = variables_[std::min(drafted.target, no_target)].number;
    if (drafted.value != none) effect.value += reads;
    if (drafted.role == Role::declaration && effect.target == none) effect.role = Role::plain;
  }
  for (const Term& term : values_) effects.add_term(term);
  for (const Case selector : cases_) effects.add_case(selector);
  effects.seal();
  restart();
  return procedure;
}

}  // namespace nestflow::c
