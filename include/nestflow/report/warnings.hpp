// Warnings in the three formats.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "nestflow/check/check.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

void write_text(Output& out, std::span<const check::Warning> warnings);
void write_json(Output& out, std::span<const check::Warning> warnings);
/// SARIF 2.1.0, with paths relative to `root`, which is absolute. `rules` are those that were run.
void write_sarif(Output& out, const check::Result& result, std::span<const check::Rule> rules,
                 const std::filesystem::path& root);
/// What to tell the user if there are more results than GitHub's code scanning takes. Otherwise empty.
std::string sarif_excess(const check::Result& result);
/// The count by rule, of what was dropped, and of the files that were not checked.
void write_counts(Output& out, const check::Result& result);

}  // namespace nestflow::report
