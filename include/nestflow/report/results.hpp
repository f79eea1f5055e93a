// Reports of analyses. Those that take `Results` have each procedure solved as its turn comes, on several
// threads, so that memory does not grow with the program.
#pragma once

#include <chrono>
#include <cstddef>
#include <span>

#include "nestflow/check/warning.hpp"
#include "nestflow/driver/compare.hpp"
#include "nestflow/driver/explain.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

using Seconds = std::chrono::duration<double>;

/// The source, with the facts beside it, wrapped at `width` columns. These two return a thread's mean time
/// spent in solving.
Seconds write_listing(Output& out, const driver::Results& results, const driver::Selection& selection = {},
                      std::size_t width = 120);
Seconds write_json(Output& out, const driver::Results& results, const driver::Selection& selection = {});

/// The solver's steps.
void write_trace(Output& out, const driver::Results& results, const driver::Selection& selection = {});

void write_text(Output& out, const Program& program, const driver::Explanation& explanation);
void write_json(Output& out, const Program& program, const driver::Explanation& explanation);

void write_text(Output& out, const driver::Comparison& comparison);
void write_json(Output& out, const driver::Comparison& comparison);

/// One HTML file on which to explore the facts. It is linear in the program: what would take more, or cannot
/// be solved, is left out, and the page says so.
void write_page(Output& out, const Program& program, std::span<const driver::Survey> surveys,
                std::span<const check::Warning> warnings = {});

}  // namespace nestflow::report
