// A set problem that is given as tables, solved for the value at which each action is performed.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

/// An action, and a fact.
using ActionFact = std::pair<Action, Fact>;

/// Calls `visit` for each action that a path reaches, with the facts that some path makes before it. `made`
/// is sorted.
void for_each_made_before(const Tree& tree, std::size_t facts, const std::vector<ActionFact>& made,
                          const std::function<void(Action, const FactSet&)>& visit);

/// The facts that every path from the entry makes before it ends them. Within an action, making comes first.
/// Both lists are sorted.
FactSet anticipated_at_entry(const Tree& tree, std::size_t facts, const std::vector<ActionFact>& made,
                             const std::vector<ActionFact>& ended);

}  // namespace nestflow
