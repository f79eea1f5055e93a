// What pointers and calls do to a procedure's variables.
#pragma once

#include "nestflow/ir/program.hpp"

namespace nestflow {

/// Gives each procedure the accesses that its loads, stores and calls make, and seals its effects. It follows
/// addresses through local pointers and into the procedures of the same program, up to where they escape.
///
/// The program has `symbols`, each procedure has its `storage` and its `symbol`, and none is sealed yet.
void link(Program& program);

}  // namespace nestflow
