#include "optimize/holds.hpp"

namespace nestflow::optimize {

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
      room.next = size_;
      size_ += Fact{4} << (2 * room.blocks.size());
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
