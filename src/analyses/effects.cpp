#include "nestflow/analyses/effects.hpp"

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

}  // namespace

Variable Effects::add_variable(std::string name) {
  names_.push_back(std::move(name));
  return variables() - 1;
}

void Effects::seal() {
  effects_.shrink_to_fit();
  terms_.shrink_to_fit();
  cases_.shrink_to_fit();

  // A counting sort by variable, so that an assignment ends one range of definitions.
  std::vector<std::uint32_t> next(variables(), 1);
  for (const Effect& effect : effects_) {
    if (makes_own_definition(effect)) ++next.at(effect.target);
  }
  index_.accesses.assign(actions(), {});
  index_.redefinitions.assign(actions(), {});
  index_.entry_definitions.resize(variables());
  std::uint32_t total = 0;
  for (Variable v = 0; v < variables(); ++v) {
    index_.entry_definitions[v] = total;
    total += std::exchange(next[v], total + 1);
  }
  index_.definitions.resize(total);
  for (Variable v = 0; v < variables(); ++v) index_.definitions[index_.entry_definitions[v]] = {v, none};

  for (Action action = 0; action < actions(); ++action) {
    const Effect& effect = effects_[action];
    detail::Access& access = index_.accesses[action];
    for (const Term& term : terms(effect)) {
      if (term.op == Op::variable) access.reads |= low_bit(static_cast<std::uint64_t>(term.value));
    }
    const Variable v = effect.target;
    if (v == none) continue;
    access.writes = low_bit(v);
    if (makes_own_definition(effect)) {
      const std::uint32_t made = next[v]++;
      const std::uint32_t end = v + 1 < variables() ? index_.entry_definitions[v + 1] : total;
      index_.definitions[made] = {v, action};
      index_.redefinitions[action] = {index_.entry_definitions[v], end, made, made + 1};
    } else {
      index_.redefinitions[action] = index_.redefinitions.at(effect.same_definition);
    }
  }
}

}  // namespace nestflow
