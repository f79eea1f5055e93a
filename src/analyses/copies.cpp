#include "nestflow/analyses/copies.hpp"

namespace nestflow {

Copies::Copies(const Effects& effects) : effects_(&effects) {
  catch_up();
  mentioning_.assign(effects.variables(), FactSet(size()));
  for (Fact fact = 0; fact < size(); ++fact) {
    mentioning_[copy(fact).target].insert(fact);
    mentioning_[copy(fact).source].insert(fact);
  }
}

void Copies::catch_up() {
  for (auto action = static_cast<Action>(made_.size()); action < effects_->actions(); ++action) {
    // Only `Incremental` calls this again, and it has no use for the masks.
    mentioning_.clear();
    made_.push_back(none);
    const Effect& effect = (*effects_)[action];
    if (effect.target == none || effect.value == none || effect.role != Role::plain) continue;
    const Term& value = effects_->terms()[effect.value];
    if ((value.op != Op::variable && value.op != Op::assigned) || value.value == effect.target) continue;
    const Copy copy{effect.target, static_cast<Variable>(value.value)};
    made_.back() = numbers_.emplace(copy, size()).first->second;
    if (made_.back() == size()) copies_.push_back(copy);
  }
}

}  // namespace nestflow
