#include <algorithm>
#include <utility>

#include "nest/program_builder.hpp"

namespace nestflow::nest {

Action ProgramBuilder::finish_effect() {
  effect_.end_term = terms();
  return effects_.add(effect_);
}

Action ProgramBuilder::finish_test(Role role) {
  effect_.role = role;
  value();
  return finish_effect();
}

// An open statement has no end yet.
void ProgramBuilder::add_source(std::string_view kind, Action action, Position end) {
  if (sources_.size() == room_) make_room();
  const auto labels = static_cast<std::uint32_t>(procedure_.labels.size());
  sources_.push_back({kind, effects_[action].start, end, std::exchange(labels_given_, labels), labels});
}

void ProgramBuilder::open(std::string_view kind, Action action, Action test) {
  open_.push_back(
      {static_cast<Statement>(sources_.size()), test, static_cast<std::uint32_t>(selectors_.size())});
  add_source(kind, action, {});
}

void ProgramBuilder::end() {
  sources_[open_.back().statement].end = token().end();
  open_.pop_back();
  if (sound()) tree_.end();
}

void ProgramBuilder::unwind(std::uint32_t count) {
  held_.clear();
  for (; open_.size() > count; open_.pop_back()) selectors_.resize(open_.back().first_selector);
}

void ProgramBuilder::assign_to(Symbol symbol, Position position) {
  const Meaning& name = meaning(symbol);
  if (name.variable == none && name.channel != none) {
    faults_.add({.position = position,
                 .message = "cannot assign to " + quote(symbol) + ", which is the name of a channel",
                 .hint = "give the variable another name"});
  }
  if (is_shared(name)) {
    effect_.place = effects_.add_term({.value = variable_of(symbol), .position = position, .op = Op::shared});
  } else {
    effect_.target = variable_of(symbol);
  }
  effect_.target_position = position;
}

void ProgramBuilder::held_target() {
  const Held name = take_held();
  assign_to(name.symbol, name.position);
}

void ProgramBuilder::communicate(Role role) {
  effect_.role = role;
  effect_.channel = terms() - 1;
  if (procedure_.process || faults_.unsure) return;
  faults_.add({.position = effect_.start,
               .message = in_quotes(role == Role::send ? "send" : "receive") + " cannot stand in a procedure",
               .hint = "only a process and the top-level statements may communicate"});
}

void ProgramBuilder::simple(std::string_view kind) {
  const Action action = finish_effect();
  add_source(kind, action, token().end());
  if (sound()) tree_.simple(action);
}

std::uint32_t ProgramBuilder::label_of(Symbol symbol) {
  std::uint32_t& label = meaning(symbol).label;
  if (label == none) {
    label = static_cast<std::uint32_t>(labels_.size());
    labels_.push_back({symbol, tree_.label()});
  }
  return label;
}

void ProgramBuilder::label() {
  const Held name = take_held();
  LabelUse& use = labels_[label_of(name.symbol)];
  if (use.statement != none && !faults_.unsure)
    twice("label " + quote(name.symbol), name.position, use.position);
  use.statement = static_cast<Statement>(sources_.size());
  use.position = name.position;
  procedure_.labels.emplace_back(scanner_.word(name.symbol));
  if (sound()) tree_.place(use.label);
}

void ProgramBuilder::leave() {
  const std::uint32_t label = label_of(token().symbol);
  const Statement left = labels_[label].statement;
  const bool encloses = left < sources_.size() && sources_[left].end.line == 0;
  if (!encloses) doubtful_jumps_.push_back({label, token().position, true});
  const Action action = finish_effect();
  add_source("leave", action, token().end());
  if (sound()) tree_.leave(action, encloses ? left : 0);
}

void ProgramBuilder::go_to() {
  const std::uint32_t label = label_of(token().symbol);
  if (labels_[label].statement == none) doubtful_jumps_.push_back({label, token().position, false});
  const Action action = finish_effect();
  add_source("goto", action, token().end());
  if (sound()) tree_.go_to(action, labels_[label].label);
}

void ProgramBuilder::leave_procedure() {
  const Action action = finish_effect();
  add_source("return", action, token().end());
  if (sound()) tree_.leave(action, 0);
}

void ProgramBuilder::begin_block() {
  start();
  const Action action = finish_effect();
  open("block", action);
  if (sound()) tree_.begin_sequence(action);
}

void ProgramBuilder::begin_if() {
  const Action test = finish_test(Role::condition);
  open("if", test);
  if (sound()) tree_.begin_choice(test);
}

void ProgramBuilder::last_arm() {
  open_.back().exhaustive = true;
  if (sound()) tree_.make_exhaustive();
}

void ProgramBuilder::begin_case() {
  const Action test = finish_test(Role::selection);
  open("case", test, test);
  if (sound()) tree_.begin_choice(test);
}

void ProgramBuilder::arm() {
  ++open_.back().arms;
  if (!std::exchange(open_.back().exhaustive, false) || faults_.unsure) return;
  faults_.add({.position = token().position, .message = "'otherwise' must be the last arm of its 'case'"});
}

void ProgramBuilder::selector() {
  const bool negated = !held_.empty();
  const Position position = negated ? take_held().position : token().position;
  const std::optional<std::uint64_t> digits = literal(negated);
  if (!digits) return;
  selectors_.push_back(
      {{static_cast<std::int64_t>(negated ? 0 - *digits : *digits), open_.back().arms - 1}, position});
}

void ProgramBuilder::end_case() {
  const std::span own = std::span(selectors_).subspan(open_.back().first_selector);
  Effect& test = effects_[open_.back().test];
  test.first_case = static_cast<std::uint32_t>(effects_.cases().size());
  for (const Selector& selector : own) effects_.add_case(selector.selects);
  test.end_case = static_cast<std::uint32_t>(effects_.cases().size());

  std::ranges::sort(own, {}, [](const Selector& s) { return std::pair(s.selects.value, s.position); });
  for (std::size_t k = 1; k < own.size() && !faults_.unsure; ++k) {
    if (own[k].selects.value != own[k - 1].selects.value) continue;
    twice("case value " + std::to_string(own[k].selects.value), own[k].position, own[k - 1].position);
  }
  selectors_.resize(open_.back().first_selector);
  end();
}

void ProgramBuilder::begin_while() {
  const Action test = finish_test(Role::condition);
  open("while", test);
  if (sound()) tree_.begin_while(test);
}

void ProgramBuilder::begin_until() {
  start();
  const Action action = finish_effect();
  const Action test = effects_.add();
  open("until", action, test);
  if (sound()) tree_.begin_until(action, test);
}

void ProgramBuilder::end_until() {
  effect_.role = Role::condition;
  effect_.end_term = terms();
  value();
  effects_[open_.back().test] = effect_;
  end();
}

// The variable of a `for`, as a hidden term.
Term ProgramBuilder::counter_of(const Effect& start) const {
  const bool shared = start.target == none;
  return {.value = shared ? effects_.terms()[start.place].value : start.target,
          .position = start.target_position,
          .op = shared ? Op::shared : Op::variable,
          .hidden = true};
}

// Begins the test or the step of a `for` with its variable.
void ProgramBuilder::add_counter(const Effect& start) {
  effect_ = {.first_term = terms()};
  effects_.add_term(counter_of(start));
}

void ProgramBuilder::for_limit() {
  downward_ = token().type == Type::downto;
  value();
  for_start_ = finish_effect();
  add_counter(effects_[for_start_]);
}

void ProgramBuilder::for_step() {
  add_binary(downward_ ? Op::greater_equal : Op::less_equal, effects_[for_start_].target_position, true);
  finish_test(Role::condition);
  add_counter(effects_[for_start_]);
}

void ProgramBuilder::begin_for() {
  const Position name = effects_[for_start_].target_position;
  if (terms() == effect_.first_term + 1) effects_.add_term({.value = 1, .position = name, .hidden = true});
  add_binary(downward_ ? Op::subtract : Op::add, name, true);
  value();
  effect_.target = effects_[for_start_].target;
  if (effect_.target == none) effect_.place = effects_.add_term(counter_of(effects_[for_start_]));
  effect_.target_position = name;
  effect_.same_definition = for_start_;
  const Action step = finish_effect();
  open("for", for_start_);
  if (sound()) tree_.begin_for(for_start_, step - 1, step);
}

}  // namespace nestflow::nest
