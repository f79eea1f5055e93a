// A procedure's result as an affine function of its arguments.
#pragma once

#include <optional>
#include <span>

#include "analyses/action_sites.hpp"
#include "nestflow/analyses/interprocedural.hpp"
#include "nestflow/analyses/procedure_summary.hpp"

namespace nestflow::detail {

// Variable k of the form is argument k.
std::optional<AffineForm> result_form(const Procedure& procedure, std::span<const ProcedureExit> exits,
                                      const ProcedureSummaries& summaries, const RangeSolution& ranges);

}  // namespace nestflow::detail
