// The rewrites. Each looks at the statements that it is given, which come in the order of the text and are
// not sequences. An edit for one of them may erase another.
#pragma once

#include <span>

#include "optimize/body.hpp"

namespace nestflow::optimize {

using Batch = std::span<const Id>;

void propagate_constants(Body& body, Batch batch);
void decide_conditions(Body& body, Batch batch);
void remove_unreachable(Body& body, Batch batch);
void remove_dead_stores(Body& body, Batch batch);
void remove_faint_stores(Body& body, Batch batch);
void simplify_jumps(Body& body, Batch batch);
void propagate_copies(Body& body, Batch batch);
void reuse_held_expressions(Body& body, Batch batch);
void save_repeated_expressions(Body& body, Batch batch);
void hoist_busy_expressions(Body& body, Batch batch);
void hoist_invariants(Body& body, Batch batch);

}  // namespace nestflow::optimize
