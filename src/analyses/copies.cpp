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
  if (made_.size() == effects_->actions() && reuses_ == effects_->reuses()) return;
  // Only `Incremental` calls this again, and it has no use for the masks.
  mentioning_.clear();
  for (auto action = static_cast<Action>(made_.size()); action < effects_->actions(); ++action) {
    made_.push_back(number(action));
  }
  effects_->for_each_reused(std::exchange(reuses_, effects_->reuses()),
                            [&](Action action) { made_[action] = number(action); });
}

Fact Copies::number(Action action) {
  const Effect& effect = (*effects_)[action];
  if (effect.target == none || effect.value == none || effect.role != Role::plain) return none;
  const Term& value = effects_->terms()[effect.value];
  if ((value.op != Op::variable && value.op != Op::assigned) || value.value == effect.target) return none;
  const Copy copy{effect.target, static_cast<Variable>(value.value)};
  const Fact fact = numbers_.emplace(copy, size()).first->second;
  if (fact == size()) copies_.push_back(copy);
  return fact;
}

}  // namespace nestflow
