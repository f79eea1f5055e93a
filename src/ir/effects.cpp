#include "nestflow/analyses/effects.hpp"

#include <algorithm>
#include <utility>

#include "nestflow/algebra/detail/word_set.hpp"

namespace nestflow {
namespace {

std::uint64_t low_bit(std::uint64_t variable) {
  return variable < detail::word_bits ? std::uint64_t{1} << variable : 0;
}

bool makes_own_definition(const Effect& effect) {
  return effect.target != none && effect.same_definition == none;
}

template <class T>
void shrink_if_loose(std::vector<T>& items) {
  if (4 * items.size() < 3 * items.capacity()) items.shrink_to_fit();
}

}  // namespace

Variable Effects::add_variable(std::string name) {
  names_.push_back(std::move(name));
  return variables() - 1;
}

// A counting sort by variable, so that an assignment ends one range of definitions. Returns each variable's
// first free number.
std::vector<std::uint32_t> Effects::group_definitions() {
  std::vector<std::uint32_t> next(variables(), 1);
  for (const Effect& effect : effects_) {
    if (makes_own_definition(effect)) ++next.at(effect.target);
  }
  index_.entry_definitions.resize(variables());
  std::uint32_t total = 0;
  for (Variable v = 0; v < variables(); ++v) {
    index_.entry_definitions[v] = total;
    total += std::exchange(next[v], total + 1);
  }
  index_.definitions.resize(total);
  index_.grouped = total;
  for (Variable v = 0; v < variables(); ++v) index_.definitions[index_.entry_definitions[v]] = {v, none};
  return next;
}

void Effects::index_high_access(Action action) {
  const Effect& effect = effects_[action];
  detail::HighAccess& access = index_.high_accesses[action];
  access.first_read = static_cast<std::uint32_t>(index_.high_reads.size());
  for (const Term& term : terms(effect)) {
    if (term.op == Op::variable && term.value >= detail::word_bits) {
      index_.high_reads.push_back(static_cast<Variable>(term.value));
    }
  }
  access.end_read = static_cast<std::uint32_t>(index_.high_reads.size());
  if (effect.target >= detail::word_bits) access.write = effect.target;
}

void Effects::seal() {
  const auto sealed = static_cast<Action>(index_.accesses.size());
  std::vector<std::uint32_t> next;
  if (sealed == 0) {
    shrink_if_loose(effects_);
    shrink_if_loose(terms_);
    shrink_if_loose(cases_);
    next = group_definitions();
  }
  // Later definitions go at the end, so that no number changes.
  const auto append = [&](detail::Definition definition) {
    index_.definitions.push_back(definition);
    return static_cast<std::uint32_t>(index_.definitions.size() - 1);
  };
  for (auto v = static_cast<Variable>(index_.entry_definitions.size()); v < variables(); ++v) {
    index_.entry_definitions.push_back(append({v, none}));
  }

  index_.accesses.resize(actions());
  index_.redefinitions.resize(actions());
  if (variables() > detail::word_bits) {
    index_.high_accesses.resize(actions());
    for (Action action = sealed; action < actions(); ++action) index_high_access(action);
  }
  for (Action action = sealed; action < actions(); ++action) {
    const Effect& effect = effects_[action];
    detail::Access& access = index_.accesses[action];
    for (const Term& term : terms(effect)) {
      if (term.op == Op::variable) access.reads |= low_bit(static_cast<std::uint64_t>(term.value));
    }
    const Variable v = effect.target;
    if (v == none) continue;
    access.writes = low_bit(v);
    if (!makes_own_definition(effect)) {
      index_.redefinitions[action] = index_.redefinitions.at(effect.same_definition);
      continue;
    }
    const std::uint32_t first = index_.entry_definitions.at(v);
    const std::uint32_t end = v + 1 < variables() ? index_.entry_definitions[v + 1] : index_.grouped;
    const std::uint32_t made = sealed == 0 ? next[v]++ : append({});
    index_.definitions[made] = {v, action};
    index_.redefinitions[action] = {std::min(first, index_.grouped), std::min(end, index_.grouped), made,
                                    made + 1};
  }
}

}  // namespace nestflow
