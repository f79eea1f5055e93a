#pragma once

#include <span>

#include "nestflow/tree/detail/layout.hpp"

namespace nestflow::detail {

// Given each jump's target statement, finds the jump-bearing statements and the regions, and gives a slot
// to every point that needs one.
void resolve_jumps(Layout& tree, std::span<const Statement> jumps);

}  // namespace nestflow::detail
