// What the rewrites of one procedure know of the whole program.
#pragma once

#include <map>
#include <optional>

#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/optimize/optimize.hpp"
#include "optimize/text/source.hpp"

namespace nestflow::optimize {

// What a `receive` may take.
struct Message {
  Constant constant = Constant::bottom();
  Range range = Range::bottom();
  bool operator==(const Message&) const = default;
};
// By the position of the `receive`. Nothing is known at one that is absent.
using Messages = std::map<Position, Message>;

struct Context {
  const Program& program;
  const Options& options;
  const ProcedureSummaries& summaries;
  Messages messages{};
  // It is large, and only remarks need it before the rewrites are over.
  std::optional<Source> source{};
};

}  // namespace nestflow::optimize
