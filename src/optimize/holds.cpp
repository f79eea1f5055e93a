#include "optimize/holds.hpp"

#include <algorithm>
#include <bit>

namespace nestflow::optimize {

HoldsTable::HoldsTable(const Effects& written) : rooms_(written.variables()) {
  for (Action action = 0; action < written.actions(); ++action) {
    const Effect& effect = written[action];
    if (effect.target == none) continue;
    ++rooms_[effect.target].mentions;
    for (const Term& term : written.terms(effect)) {
      if (term.op == Op::variable) ++rooms_[variable_of(term)].mentions;
    }
  }
}

std::vector<Variable> HoldsTable::add(Action action, Variable target, ShapeId shape, const Shapes& shapes) {
  actions_.resize(action + 1);
  actions_[action].target = target;
  if (target == none) return {};
  if (rooms_.size() <= target) rooms_.resize(target + 1);
  if (shape == none) return {};

  const auto [entry, added] =
      numbers_.try_emplace(std::uint64_t{target} << 32 | shape, static_cast<std::uint32_t>(pairs_.size()));
  actions_[action].pair = entry->second;
  if (!added) return {};
  std::vector<Variable> grown;
  Facts& facts = pairs_.emplace_back();
  const auto take_fact_of = [&](Variable variable) {
    if (rooms_.size() <= variable) rooms_.resize(variable + 1);
    Room& room = rooms_[variable];
    if (room.blocks.empty() || room.next == room.blocks.back().end) {
      const Fact length = std::bit_ceil(std::max(room.mentions, Fact{4})) << (2 * room.blocks.size());
      room.next = (size_ + length - 1) / length * length;
      size_ = room.next + length;
      room.blocks.push_back({room.next, size_});
      grown.push_back(variable);
    }
    facts.push_back(room.next++);
  };
  take_fact_of(target);
  for (const Variable variable : shapes[shape].variables) take_fact_of(variable);
  return grown;
}

}  // namespace nestflow::optimize
