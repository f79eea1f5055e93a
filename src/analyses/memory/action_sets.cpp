#include "analyses/memory/action_sets.hpp"

#include <algorithm>

#include "nestflow/solver/rosen.hpp"

namespace nestflow {
namespace {

template <Direction way, Confluence paths>
struct TabledFacts {
  static constexpr Direction direction = way;
  static constexpr Confluence confluence = paths;

  std::size_t count;
  std::span<const ActionFact> made, ended;

  std::size_t size() const { return count; }
  static void boundary(auto& /*facts*/) {}
  void transfer(Action action, auto& facts) const {
    for (const ActionFact& entry : std::ranges::equal_range(ended, action, {}, &ActionFact::first))
      facts.erase(entry.second);
    for (const ActionFact& entry : std::ranges::equal_range(made, action, {}, &ActionFact::first))
      facts.insert(entry.second);
  }
};

}  // namespace

void for_each_made_before(const Tree& tree, std::size_t facts, const std::vector<ActionFact>& made,
                          const std::function<void(Action, const FactSet&)>& visit) {
  sweep(tree, TabledFacts<Direction::forward, Confluence::some_path>{facts, made, {}},
        [&](Point point, const FactSet* before) {
          if (before == nullptr || point.side == Side::out) return;
          visit(point.side == Side::in ? tree.action(point.statement) : tree.test(point.statement), *before);
        });
}

FactSet anticipated_at_entry(const Tree& tree, std::size_t facts, const std::vector<ActionFact>& made,
                             const std::vector<ActionFact>& ended) {
  FactSet at_entry(facts);
  sweep(tree, TabledFacts<Direction::backward, Confluence::all_paths>{facts, made, ended},
        [&](Point point, const FactSet* value) {
          if (point == Point{0, Side::in}) at_entry = *value;
        });
  return at_entry;
}

}  // namespace nestflow
