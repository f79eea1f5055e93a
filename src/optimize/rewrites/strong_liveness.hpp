// Strong liveness: a variable is strongly live if something with an effect reads it, perhaps through other
// assignments and through the tests of choices. That is not gen/kill.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/algebra/map_lattice.hpp"
#include "optimize/editor.hpp"

namespace nestflow::optimize {

class StrongLiveness {
 public:
  using Need = Flat<bool>;
  static constexpr Direction direction = Direction::backward;

  struct Value {
    MapLattice<Need> variables = MapLattice<Need>::top();
    // The highest level of the next action that matters, over all paths. Nothing that follows a choice has
    // a higher level than its test, so a higher one lies in an arm.
    std::uint32_t level = 0;

    static Value top() { return {}; }
    bool meet(const Value& other) {
      const bool rose = other.level > std::exchange(level, std::max(level, other.level));
      return variables.meet(other.variables) || rose;
    }
    bool contains(Variable variable) const { return variables[variable] != Need::top(); }
    bool operator==(const Value&) const = default;
  };

  // For the tree of the outline.
  explicit StrongLiveness(const Editor& editor)
      : effects_(&editor.effects), purposes_(editor.effects.actions()) {
    const Tree& tree = editor.outline().tree();
    for (Statement s = 1; s < tree.size(); ++s) {
      const Statement owner = editor.outline().owner(s);
      const Purpose purpose{matters(editor, s), owner == none ? 0 : purposes_[tree.action(owner)].level + 1};
      for (const Action action : {tree.action(s), tree.test(s), tree.step(s)}) {
        if (action != none) purposes_[action] = purpose;
      }
    }
  }

  static Value boundary() { return {}; }
  void transfer(Action action, Value& value) const {
    const auto [when, level] = purposes_[action];
    if (when == Matters::never) return;
    const Effect& effect = (*effects_)[action];
    if (when == Matters::with_target ? !value.contains(effect.target)
                                     : when == Matters::with_arms && value.level <= level) {
      value.level = std::min(value.level, level);
      return;
    }
    value.level = level;
    if (effect.target != none) value.variables.set(effect.target, Need::top());
    for (const Term& term : effects_->terms(effect)) {
      if (term.op == Op::variable) value.variables.set(variable_of(term), Need::bottom());
    }
  }

 private:
  enum class Matters : std::uint8_t { never, with_target, with_arms, always };
  struct Purpose {
    Matters when = Matters::never;
    // The number of choices and loops round the action.
    std::uint32_t level = 0;
  };

  static Matters matters(const Editor& editor, Statement s) {
    const std::string_view kind = editor.kind(s);
    if (kind == "block" || kind == "skip") return Matters::never;
    const Expression value = editor.effect({s}).value;
    if (kind == "assign" && editor.expressions().is_safe(value)) return Matters::with_target;
    const bool choice = editor.outline().tree().kind(s) == Kind::choice;
    return choice && editor.expressions().is_safe_integer(value) ? Matters::with_arms : Matters::always;
  }

  const Effects* effects_;
  std::vector<Purpose> purposes_;  // by action
};

}  // namespace nestflow::optimize
