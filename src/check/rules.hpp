// The built-in rules. They know no language.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/check/rule.hpp"

namespace nestflow::check {

/// `second_return` is as in `Source`.
Paths find_unassigned(const Procedure& procedure, Action second_return);

/// The simple statements that assign what no path from them reads, reached or not, in source order.
std::vector<Statement> find_dead_stores(const Procedure& procedure);

#define NESTFLOW_RULE(name) Rule name##_rule();
#include "check/rules.def"
#undef NESTFLOW_RULE

}  // namespace nestflow::check
