// Part of an editable tree as a `Tree`, so that the sweeps can work on it.
#pragma once

#include <functional>
#include <vector>

#include "nestflow/tree/detail/cells.hpp"

namespace nestflow::detail {

// One way through a cell that an excerpt does not look into, with an action that stands for its summary.
struct Way {
  static constexpr Target falls_through = no_target - 1;
  Target target;
  Action action;
};

struct Excerpt {
  Tree tree;
  Statement top = 0;          // 1 unless the top is the root
  std::vector<CellId> cells;  // of each statement; `none` for one that was made up
  std::vector<Target> outer;  // what each outer label stands for
};

// `opaque` tells whether to leave a cell closed, and if so lists its ways. The groups in a statement that
// is opened are dissolved.
Excerpt excerpt(const Cells& cells, CellId top,
                const std::function<bool(CellId, std::vector<Way>&)>& opaque = nullptr);

}  // namespace nestflow::detail
