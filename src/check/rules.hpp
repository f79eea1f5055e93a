// The built-in rules. They know no language.
#pragma once

#include <cstdint>
#include <vector>

#include "analyses/paths/feasible_paths.hpp"
#include "nestflow/check/rule.hpp"

namespace nestflow::check {

/// The tree is the procedure's own, or its unfolded one.
Paths find_unassigned(const Procedure& procedure, const Tree& tree, const CalleeSummaries& callees);
/// What an action does to the variables from `first` up to `end`.
Assignment assignment_of(const Procedure& procedure, const CalleeSummaries& callees, Action action,
                         Variable first, Variable end);

/// The simple statements that assign what no path from them reads, reached or not, in source order.
std::vector<Statement> find_dead_stores(const Effects& effects, const Tree& tree);

const CalleeSummaries& callees_of(const Program& program);
/// A variable as its source has it: "s.from" for "s.2.from". Its object is declared as "s".
std::string written_name(const Effects& effects, Variable v);
std::string declared_name(const Effects& effects, Variable v);

#define NESTFLOW_RULE(name) Rule name##_rule();
#include "check/rules.def"
#undef NESTFLOW_RULE

}  // namespace nestflow::check
