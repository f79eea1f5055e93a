#include "check/nest_source.hpp"

#include <algorithm>

namespace nestflow::check {
namespace {

// The variables that the text reads before it assigns them.
std::vector<bool> read_first(const Effects& effects) {
  constexpr Position never{none, none};
  std::vector<Position> first_store(effects.variables(), never);
  for (Action action = 0; action < effects.actions(); ++action) {
    const Effect& effect = effects[action];
    if (effect.target == none || effect.same_definition != none) continue;
    Position done = effect.target_position;
    for (const Term& term : effects.terms(effect)) done = std::max(done, term.position);
    first_store[effect.target] = std::min(first_store[effect.target], done);
  }
  std::vector<bool> inputs(effects.variables());
  for (const Term& term : effects.terms()) {
    const auto v = static_cast<Variable>(term.value);
    if (term.op == Op::variable && !term.hidden && term.position <= first_store[v]) inputs[v] = true;
  }
  return inputs;
}

}  // namespace

// A `proc` has parameters for its inputs.
bool NestSource::excuses_read(const Term& read) {
  if (!procedure_.process) return false;
  if (is_input_.empty()) is_input_ = read_first(procedure_.effects);
  return is_input_[static_cast<Variable>(read.value)];
}

// `read` may skip a number, `receive` may only wait, and `:= 0` is defensive.
bool NestSource::excuses_store(Action store) {
  const Effect& effect = procedure_.effects[store];
  if (effect.role == Role::receive || effect.value == none) return true;
  const Term& top = procedure_.effects.terms()[effect.value];
  return top.op == Op::integer && top.value == 0;
}

bool NestSource::excuses_unreachable(Statement statement) {
  const Effects& effects = procedure_.effects;
  if (procedure_.statements[statement].kind == "skip") return true;
  return procedure_.tree.kind(statement) == Kind::jump &&
         std::ranges::all_of(effects.terms(effects[procedure_.tree.action(statement)]), [](const Term& term) {
           return term.op == Op::integer || term.op == Op::negate;
         });
}

}  // namespace nestflow::check
