#include "nestflow/analyses/available_assignments.hpp"

#include <algorithm>

namespace nestflow {

AssignmentTable::AssignmentTable(const Tree& tree, const Effects& effects,
                                 const std::vector<ValueNumber>& numbers, std::uint32_t spare)
    : effects_(&effects), numbers_(&numbers), rooms_(effects.variables()) {
  for (Statement s = 0; s < tree.size(); ++s) {
    const Effect& effect = effects[tree.action(s)];
    if (!find_variables(effect)) continue;
    const std::size_t distinct = known_.size();
    assignment_of(effect);
    if (known_.size() == distinct) continue;
    for (const Variable v : variables_) rooms_[v].end += 1 + spare;
  }
  Fact first = 0;
  for (Room& room : rooms_) {
    room = {first, first, first + room.end};
    first = room.end;
  }
  for (Statement s = 0; s < tree.size(); ++s) add(tree.action(s));
}

// False unless the effect leaves the value of a numbered expression in its target.
bool AssignmentTable::find_variables(const Effect& effect) {
  if (effect.role != Role::plain || effect.target == none || effect.value == none ||
      (*numbers_)[effect.value] == none || !effects_->accesses(effect).empty()) {
    return false;
  }
  variables_.assign(1, effect.target);
  for (const Term& term : effects_->terms(effect.value)) {
    if (term.op != Op::variable && term.op != Op::assigned) continue;
    if (term.value == effect.target) return false;
    variables_.push_back(static_cast<Variable>(term.value));
  }
  std::ranges::sort(variables_);
  variables_.erase(std::ranges::unique(variables_).begin(), variables_.end());
  return true;
}

// None until it has facts.
std::uint32_t& AssignmentTable::assignment_of(const Effect& effect) {
  return known_.try_emplace(std::uint64_t{effect.target} << 32 | (*numbers_)[effect.value], none)
      .first->second;
}

bool AssignmentTable::add(Action action) {
  const Effect& effect = (*effects_)[action];
  if (!find_variables(effect)) return false;
  made_.resize(effects_->actions(), none);
  std::uint32_t& assignment = assignment_of(effect);
  made_[action] = assignment;
  if (assignment != none) return false;
  const auto is_full = [&](Variable v) { return v >= rooms_.size() || rooms_[v].next == rooms_[v].end; };
  if (std::ranges::any_of(variables_, is_full)) return false;
  made_[action] = assignment = static_cast<std::uint32_t>(actions_.size());
  actions_.push_back(action);
  for (const Variable v : variables_) facts_.push_back(rooms_[v].next++);
  starts_.push_back(static_cast<std::uint32_t>(facts_.size()));
  return true;
}

}  // namespace nestflow
