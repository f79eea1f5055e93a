#include "nestflow/analyses/copies.hpp"

#include <map>

namespace nestflow {

Copies::Copies(const Effects& effects) : effects_(&effects), made_(effects.actions(), none) {
  std::map<Copy, Fact> numbers;
  for (Action action = 0; action < effects.actions(); ++action) {
    const Effect& effect = effects[action];
    if (effect.target == none || effect.value == none || effect.role != Role::plain) continue;
    const Term& value = effects.terms()[effect.value];
    if (value.op != Op::variable || value.value == effect.target) continue;
    const Copy copy{effect.target, static_cast<Variable>(value.value)};
    made_[action] = numbers.emplace(copy, size()).first->second;
    if (made_[action] == size()) copies_.push_back(copy);
  }
  mentioning_.assign(effects.variables(), FactSet(size()));
  for (Fact fact = 0; fact < size(); ++fact) {
    mentioning_[copy(fact).target].insert(fact);
    mentioning_[copy(fact).source].insert(fact);
  }
}

}  // namespace nestflow
