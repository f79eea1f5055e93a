#include "support/random_edits.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "nestflow/tree/builder.hpp"

namespace nestflow::testing {

RandomEditor::RandomEditor(EditableTree& tree, Effects& effects,
                           std::function<std::uint32_t(std::uint32_t)> below, std::uint32_t size, bool gotos,
                           bool exceptions)
    : tree_(tree),
      effects_(effects),
      below_(std::move(below)),
      size_(size),
      gotos_(gotos),
      exceptions_(exceptions),
      handles_(tree.snapshot().handles) {}

Handle RandomEditor::any() {
  for (;;) {
    Handle& handle = handles_[below_(static_cast<std::uint32_t>(handles_.size()))];
    if (tree_.valid(handle)) return handle;
    const Handle stale = std::exchange(handle, handles_.back());
    handles_.pop_back();
    if (below_(8) == 0) return stale;
  }
}

bool RandomEditor::remember(const Edited<Handle>& made) {
  if (made) handles_.push_back(made.value());
  return static_cast<bool>(made);
}

bool RandomEditor::remember(const Edited<std::vector<Handle>>& made) {
  if (made) std::ranges::copy(made.value(), std::back_inserter(handles_));
  return static_cast<bool>(made);
}

Action RandomEditor::action(bool assigns) {
  if (below_(6) == 0 && effects_.variables() < 80)
    effects_.add_variable("n" + std::to_string(effects_.variables()));
  // Mostly the first few variables, so that statements have to do with one another.
  const auto variable = [&] { return below_(below_(4) == 0 ? effects_.variables() : 3); };
  const auto operand = [&] {
    return effects_.add_term(below_(3) == 0 ? Term{.value = below_(3)}
                                            : Term{.value = variable(), .op = Op::variable});
  };
  Effect effect{.role = assigns ? Role::plain : Role::condition, .first_term = operand()};
  effect.value = effect.first_term;
  if (below_(2) == 0) {
    operand();
    effect.value = effects_.add_term({.size = 3, .op = assigns ? Op::add : Op::less});
  }
  effect.end_term = effect.value + 1;
  if (assigns) effect.target = variable();
  effect.start = effect.target_position = {effects_.actions(), 2};
  const Action made = effects_.add(effect);
  effects_.seal();
  return made;
}

Place RandomEditor::place() {
  const std::uint32_t relation = below_(7);
  if (relation > 4) return relation == 5 ? Place::just_before(any()) : Place::just_after(any());
  return relation == 0 ? Place::last_in(any()) : relation < 3 ? Place::before(any()) : Place::after(any());
}

Tree RandomEditor::fragment(std::vector<JumpTarget>& outer) {
  TreeBuilder builder;
  const Label start = builder.label();
  const bool guarded = exceptions_ && below_(3) == 0;
  if (guarded) below_(2) == 0 ? builder.begin_try_finally(0) : builder.begin_try_catch(0, action(false));
  builder.place(start);
  const std::uint32_t kind = below_(8);
  const Action test = action(false);
  const Action assignment = action(true);
  const Statement s = kind == 0   ? builder.begin_while(test)
                      : kind == 1 ? builder.begin_until(0, test)
                      : kind == 2 ? builder.begin_for(action(true), test, action(true))
                      : kind == 3 ? builder.begin_sequence(0)
                                  : builder.begin_choice(test);
  const std::uint32_t part = below_(gotos_ ? 8 : 5);
  if (part < 2 && exceptions_) {
    part == 0 ? builder.may_throw(assignment) : builder.raise(0);
  } else if (part < 3) {
    builder.simple(assignment);
  } else if (part == 3) {
    builder.leave(0, below_(2) == 0 ? s : 0);
  } else if (part == 5) {
    builder.go_to(0, start);
  } else {
    builder.go_to(0, builder.outer_label());
    outer.push_back({any(), part == 4 ? Side::out : Side::in});
  }
  builder.end();
  if (guarded) {
    builder.simple(action(true));
    builder.end();
  }
  return builder.finish();
}

bool RandomEditor::edit_simple_statement() {
  const Handle statement = any();
  const std::uint32_t way = below_(3);
  if (way == 0 || !tree_.valid(statement) || tree_.kind(statement) != Kind::simple) {
    return tree_.size() < 2 * size_ && remember(tree_.try_insert(Place::before(statement), action(true)));
  }
  return way == 1 ? remember(tree_.try_replace(statement, action(true)))
                  : static_cast<bool>(tree_.try_remove(statement));
}

bool RandomEditor::edit() {
  const bool grow = tree_.size() < size_;
  const Handle statement = any();
  const bool valid = tree_.valid(statement);
  // Large statements are seldom destroyed.
  const bool spared = valid && tree_.first_part(statement) && below_(4) != 0;
  std::vector<JumpTarget> outer;
  const auto done = [](const Edited<>& edited) { return static_cast<bool>(edited); };
  switch (below_(grow ? 9 : 15) + (grow ? 0 : 3)) {
    case 0: return remember(tree_.try_insert(place(), action(true)));
    case 1:
    case 2: {
      const Tree made = fragment(outer);
      return remember(tree_.try_insert(place(), made, outer));
    }
    case 3: return remember(tree_.try_wrap(statement, 0));
    case 4: return done(tree_.try_move(statement, place()));
    case 5:
      if (valid && tree_.test(statement) != none) return done(tree_.try_set_test(statement, action(false)));
      return done(tree_.try_set_action(statement, action(true)));
    case 6:
      return done(tree_.try_retarget(statement, {any(), gotos_ && below_(2) == 0 ? Side::in : Side::out}));
    case 7:
      return done(tree_.try_set_step(statement, action(true))) ||
             done(tree_.try_set_exhaustive(statement, below_(2) == 0));
    case 8: {
      const Tree made = fragment(outer);
      return spared || remember(tree_.try_replace(statement, made, outer));
    }
    case 9: return spared || remember(tree_.try_replace(statement, action(true)));
    case 10: return spared || done(tree_.try_replace(statement, any()));
    case 11: return valid && done(tree_.try_replace(tree_.parent(statement), statement));
    case 12: return spared || remember(tree_.try_clear(statement));
    default: return spared || done(tree_.try_remove(statement));
  }
}

}  // namespace nestflow::testing
