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

detail::SparseSet Reaching::keys_killed(Action action) const {
  detail::SparseSet variables;
  effects_->kills(action).for_each([&](Variable v) { variables = variables | detail::SparseSet::of(v); });
  return variables;
}

detail::SparseSet Reaching::generated(Action action) const {
  const auto made = [](const detail::Redefinition& change) {
    return detail::SparseSet::range(change.first_made, change.last_made);
  };
  detail::SparseSet definitions = made(index_->redefinitions[action]);
  for (const detail::Redefinition& change : index_->access_redefinitions[action]) {
    definitions = definitions | made(change);
  }
  return definitions;
}

void Reaching::list_later_definitions() {
  later_.assign(effects_->variables(), FactSet(size()));
  for (Fact definition = index_->grouped; definition < size(); ++definition) {
    later_[variable(definition)].insert(definition);
  }
}

}  // namespace nestflow
