#include "check/idioms.hpp"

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
std::vector<bool> find_inputs(const Procedure& procedure) {
  return procedure.process ? read_first(procedure.effects) : std::vector<bool>();
}

// `read` may skip a number, `receive` may only wait, and `:= 0` is defensive.
bool is_meant_store(const Procedure& procedure, Action store) {
  if (procedure.symbol != none) return std::ranges::binary_search(procedure.idioms.meant_stores, store);
  const Effect& effect = procedure.effects[store];
  if (effect.role == Role::receive || effect.value == none) return true;
  const Term& top = procedure.effects.terms()[effect.value];
  return top.op == Op::integer && top.value == 0;
}

bool is_defensive(const Procedure& procedure, Statement s) {
  if (procedure.symbol != none) return std::ranges::binary_search(procedure.idioms.defensive, s);
  const Effects& effects = procedure.effects;
  const Effect& effect = effects[procedure.tree.action(s)];
  if (procedure.tree.kind(s) == Kind::simple && effect.target == none && effect.place == none &&
      effects.terms(effect).empty())
    return true;
  return procedure.tree.kind(s) == Kind::jump &&
         std::ranges::all_of(effects.terms(effect), [](const Term& term) {
           return term.op == Op::integer || term.op == Op::negate;
         });
}

}  // namespace nestflow::check
