// Finds the jump-bearing statements (Rosen §6), and gives gotos their slots.
#pragma once

#include <span>

#include "nestflow/tree/detail/layout.hpp"

namespace nestflow::detail {

// A further entry is a goto with no `jump` and no `holder`.
struct Goto {
  Statement jump = none;
  Statement target = none;
  Statement holder = none;    // the smallest statement that holds both
  Statement part = none;      // of the holder that holds the jump, if that goes back
  std::uint32_t depth = 0;    // of the holder, from 1
  std::uint32_t next = none;  // in a list: of those that wait for one label, then of those with one depth
};

// `cyclic_operators` are the custom statements that have no expected cover. Touches only the statements
// between each goto and its label, unless there are cycles or outer labels.
void resolve_gotos(Layout& tree, std::span<Goto> gotos, std::span<const Statement> cyclic_operators);

}  // namespace nestflow::detail
