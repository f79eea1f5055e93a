// What is done to the warnings of one file, and again to those of all.
#pragma once

#include "nestflow/check/check.hpp"

namespace nestflow::check {

/// Whether a rule finds anything in a procedure of a C file, whose effects need not be sealed.
bool has_findings(Procedure procedure, const Program& program, const Options& options);

/// Sorts by place, and drops repeats and what comments silence.
void tidy(std::vector<Warning>& warnings, const Options& options);

}  // namespace nestflow::check
