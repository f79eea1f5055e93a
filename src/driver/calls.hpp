// Summaries of procedures, as the analyses and reports here use them.
#pragma once

#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/explain.hpp"

namespace nestflow::driver {

/// Gives the request this program's summaries if it lacks them, or none if no call could use one.
void provide_summaries(const Program& program, Request& request);

/// Adds a remark with the summary of each procedure that is called on the explanation's paths or at its
/// point.
void remark_on_calls(const ProcedureSummaries& summaries, Explanation& explanation);

}  // namespace nestflow::driver
