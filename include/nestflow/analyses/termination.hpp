// Which loops surely end.
#pragma once

#include <vector>

#include "nestflow/analyses/ranges.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow {

/// For each statement, whether it is a loop that can go round only finitely often once it is entered: every
/// round moves some variable the same way, by a sum that cannot wrap or by a division. That says nothing of
/// the loops, gotos and calls inside it. `solution` is that of `ranges`. O(statements log statements).
std::vector<bool> finite_loops(const Tree& tree, const Effects& effects, const Ranges& ranges,
                               const Solution<Ranges::Value>& solution);

}  // namespace nestflow
