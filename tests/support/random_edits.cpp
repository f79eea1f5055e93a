#include "support/random_edits.hpp"

#include <string>
#include <utility>

#include "nestflow/tree/builder.hpp"

namespace nestflow::testing {

RandomEditor::RandomEditor(EditableTree& tree, Effects& effects,
                           std::function<std::uint32_t(std::uint32_t)> below, std::uint32_t size, bool gotos)
    : tree_(tree),
      effects_(effects),
      below_(std::move(below)),
      size_(size),
      gotos_(gotos),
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

void RandomEditor::remember(const std::vector<Handle>& handles) {
  handles_.insert(handles_.end(), handles.begin(), handles.end());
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
  const std::uint32_t relation = below_(5);
  return relation == 0 ? Place::last_in(any()) : relation < 3 ? Place::before(any()) : Place::after(any());
}

Tree RandomEditor::fragment(std::vector<JumpTarget>& outer) {
  TreeBuilder builder;
  const Label start = builder.label();
  builder.place(start);
  const std::uint32_t kind = below_(8);
  const Action test = action(false);
  const Action assignment = action(true);
  const Statement s = kind == 0   ? builder.begin_while(test)
                      : kind == 1 ? builder.begin_until(0, test)
                      : kind == 2 ? builder.begin_for(assignment, test, action(true))
                      : kind == 3 ? builder.begin_sequence(0)
                                  : builder.begin_choice(test);
  const std::uint32_t part = below_(gotos_ ? 8 : 5);
  if (part < 3) {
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
  return builder.finish();
}

void RandomEditor::edit() {
  const bool grow = tree_.size() < size_;
  const Handle statement = any();
  std::vector<JumpTarget> outer;
  const auto small = [&](Handle s) { return !tree_.first_part(s) || below_(4) == 0; };
  switch (below_(grow ? 9 : 14) + (grow ? 0 : 3)) {
    case 0: return remember({tree_.insert(place(), action(true))});
    case 1:
    case 2: {
      const Tree made = fragment(outer);
      return remember(tree_.insert(place(), made, outer));
    }
    case 3: return remember({tree_.wrap(statement, 0)});
    case 4: return tree_.move(statement, place());
    case 5:
      if (tree_.test(statement) != none) return tree_.set_test(statement, action(false));
      return tree_.set_action(statement, action(true));
    case 6: return tree_.retarget(statement, {any(), gotos_ && below_(2) == 0 ? Side::in : Side::out});
    case 7:
      if (tree_.kind(statement) == Kind::for_loop) return tree_.set_step(statement, action(true));
      return tree_.set_exhaustive(statement, below_(2) == 0);
    case 8: {
      const Tree made = fragment(outer);
      if (small(statement)) remember(tree_.replace(statement, made, outer));
      return;
    }
    case 9:
      if (small(statement)) remember({tree_.replace(statement, action(true))});
      return;
    case 10:
      if (small(statement)) tree_.replace(statement, any());
      return;
    case 11: return tree_.replace(tree_.parent(statement), statement);
    default:
      if (small(statement)) tree_.remove(statement);
  }
}

}  // namespace nestflow::testing
