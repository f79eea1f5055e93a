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
/// The same again, with what is now known of other files. Only the callers of what has changed are redone.
void import_calls(Program& program, CalleeSummaries& callees, const Imports& imports);

/// The names of the functions that the file calls and does not define.
std::vector<std::string> imports_of(const Program& program);
/// The summaries of the functions that other files can call.
std::vector<SharedSummary> exports_of(const Program& program, const CalleeSummaries& callees);

/// Frees the included procedures that neither the file's own, nor other files, nor a `wanted` one can call.
void drop_unused(Program& program, CalleeSummaries& callees,
                 const std::function<bool(const Procedure&)>& wanted);

/// Seals the effects.
void finish_linking(Program& program, CalleeSummaries callees);

}  // namespace nestflow
