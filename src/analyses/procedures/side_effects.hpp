// What one procedure does by itself.
#pragma once

#include <cstdint>
#include <vector>

#include "analyses/action_sites.hpp"
#include "nestflow/analyses/procedure_summary.hpp"

namespace nestflow::detail {

struct OwnEffects {
  SideEffects effects{};
  // Those whose calls may be reached.
  std::vector<std::uint32_t> callees{};
};

OwnEffects own_effects(const Program& program, const Procedure& procedure,
                       const ProcedureSummaries& summaries, const Ranges& ranges,
                       const RangeSolution& solution);

}  // namespace nestflow::detail
