// One analysis of one procedure, as the page reads it.
#pragma once

#include <string>

#include "nestflow/driver/facts.hpp"
#include "nestflow/ir/program.hpp"

namespace nestflow::report {

/// A JSON object. Throws `Error` if it would not be linear in the procedure.
///
/// `names` are the facts. `changes` has an item for each point, in the order of a walk round the tree (in,
/// test, the parts, out): null if it has no value, else 0 or the facts in which it differs from the last
/// point that had one. A set analysis also has `maps`, for each action 0 or [gen, kill], each as the bounds
/// of its runs of facts.
std::string fact_data(const Procedure& procedure, driver::Facts& facts);

}  // namespace nestflow::report
