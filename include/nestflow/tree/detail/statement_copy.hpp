// A closed statement of an editable tree as a `Tree`.
#pragma once

#include <utility>
#include <vector>

#include "nestflow/tree/detail/cells.hpp"

namespace nestflow::detail {

struct StatementCopy {
  Tree tree;
  // 1 unless it is the root. Made-up statements then stand round it and after it, for its jumps to aim at.
  Statement top = 0;
  std::vector<CellId> cells;  // of each statement that is not made up
  // The slot of each of its exits among the cells, and in `tree`.
  std::vector<std::pair<Slot, Slot>> exits;
};

StatementCopy copy_statement(const Cells& cells, CellId top);

}  // namespace nestflow::detail
