// Warnings in the three formats.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "check/warning.hpp"
#include "report/output.hpp"

namespace nestflow::check {

void write_text(report::Output& out, std::span<const Warning> warnings);
void write_json(report::Output& out, std::span<const Warning> warnings);
/// SARIF 2.1.0, with paths relative to `root`, which is absolute. `unchecked` names the files that failed.
void write_sarif(report::Output& out, std::span<const Warning> warnings, const std::filesystem::path& root,
                 std::span<const std::string> unchecked);

}  // namespace nestflow::check
