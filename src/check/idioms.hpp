// What a programmer plainly means: what the front end has noted, or else what holds for a language like Nest.
#pragma once

#include <vector>

#include "nestflow/ir/program.hpp"

namespace nestflow::check {

/// For each variable, whether it is an input of a process. Empty if none is.
std::vector<bool> find_inputs(const Procedure& procedure);
bool is_meant_store(const Procedure& procedure, Action store);
bool is_defensive(const Procedure& procedure, Statement s);

/// Whether the condition that was written is the opposite of this one, as for C's `do`.
inline bool is_made_up_negation(const Term& top) { return top.op == Op::logical_not && top.hidden; }

}  // namespace nestflow::check
