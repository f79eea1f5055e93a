// What the commands say of themselves, in each form that needs it.
#pragma once

#include <string>

#include "cli/command.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::cli {

inline constexpr std::string_view tagline = "dataflow analysis of Nest and C, solved on the statement tree";
inline constexpr std::string_view exit_statuses =
    "0 done; 1 check warned, compare found a wrong answer, or run met a run-time error; 2 bad input or "
    "usage, "
    "or the output could not be written.";

std::string_view version();

/// "analyze FILE --analysis ANALYSIS [options]".
std::string synopsis(const CommandInfo& command, const Arguments& arguments);
/// "-a, --analysis ANALYSIS".
std::string heading(const Option& option);
/// Its help, with its choices and default.
std::string description(const Option& option);

void write_help(report::Output& out);
void write_help(report::Output& out, const CommandInfo& command, const Arguments& arguments);

}  // namespace nestflow::cli
