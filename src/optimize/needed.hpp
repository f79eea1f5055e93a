// Strong liveness: a variable is needed if something with an effect reads it, perhaps through other
// assignments and through the tests of choices. That is not gen/kill.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/algebra/map_lattice.hpp"
#include "optimize/terms.hpp"

namespace nestflow::optimize {

// When an action matters.
struct Purpose {
  enum Kind : std::uint8_t {
    nothing,
    assignment,  // if its target is needed
    test,        // if something in an arm of its choice matters
    effect       // always. So do all jumps and loops
  };
  Kind kind = nothing;
  // Higher inside a choice than at its test.
  std::uint32_t level = 0;
};

class Needed {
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
    bool needs(Variable variable) const { return variables[variable] != Need::top(); }
    bool operator==(const Value&) const = default;
  };

  // `purposes` has one for each action.
  Needed(const Effects& effects, const std::vector<Purpose>& purposes)
      : effects_(&effects), purposes_(&purposes) {}

  static Value boundary() { return {}; }
  void transfer(Action action, Value& value) const {
    const auto [kind, level] = (*purposes_)[action];
    if (kind == Purpose::nothing) return;
    const Effect& effect = (*effects_)[action];
    if (kind == Purpose::assignment ? !value.needs(effect.target)
                                    : kind == Purpose::test && value.level <= level) {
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
  const Effects* effects_;
  const std::vector<Purpose>* purposes_;
};

}  // namespace nestflow::optimize
