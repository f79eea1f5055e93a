// Gives the functions of a file their accesses, callees first.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "analyses/memory/pointers.hpp"

namespace nestflow {

using SharedSummary = std::shared_ptr<const FunctionSummary>;
/// The summary of a function that another file defines, or null.
using Imports = std::function<SharedSummary(const std::string& name)>;

/// The procedure has its accesses.
FunctionSummary summarize_function(const Procedure& procedure, const Program& program,
                                   const CalleeSummaries& callees, const Touches& touches);

/// Functions that call each other know one another only by their declarations, so the result depends on no
/// order. The effects are left unsealed.
CalleeSummaries resolve_calls(Program& program);
/// The same again, now that more is known. Only what calls an imported function is redone.
void import_calls(Program& program, CalleeSummaries& callees, const Imports& imports);

/// The summaries of the functions that other files can call.
std::vector<SharedSummary> exports_of(const Program& program, const CalleeSummaries& callees);

/// Seals the effects.
void finish_linking(Program& program, CalleeSummaries callees);

}  // namespace nestflow
