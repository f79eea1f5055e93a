// Warnings in the three formats.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "nestflow/check/warning.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

void write_text(Output& out, std::span<const check::Warning> warnings);
void write_json(Output& out, std::span<const check::Warning> warnings);
/// SARIF 2.1.0, with paths relative to `root`, which is absolute. `unchecked` names the files that failed.
void write_sarif(Output& out, std::span<const check::Warning> warnings, const std::filesystem::path& root,
                 std::span<const std::string> unchecked);

}  // namespace nestflow::report
