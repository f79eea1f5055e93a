#include "nestflow/analyses/reaching.hpp"

namespace nestflow {

std::string Reaching::name(Fact definition) const {
  const Variable v = variable(definition);
  if (action(definition) == none) return effects_->name(v) + "@entry";
  const Effect& effect = (*effects_)[action(definition)];
  Position position = effect.target_position;
  for (const Access& access : effects_->accesses(effect)) {
    if (v != effect.target && access.changes() && access.first <= v && v < access.end)
      position = access.position;
  }
  return effects_->name(v) + "@" + to_string(position);
}

void Reaching::list_later_definitions() {
  later_.assign(effects_->variables(), FactSet(size()));
  for (Fact definition = index_->grouped; definition < size(); ++definition) {
    later_[variable(definition)].insert(definition);
  }
}

}  // namespace nestflow
