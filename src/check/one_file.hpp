// The rules, run on one file.
#pragma once

#include "nestflow/c/front_end.hpp"
#include "nestflow/check/check.hpp"

namespace nestflow::check {

/// The warnings of a C file and its headers. Throws `InputError` or `c::NotC`.
std::vector<Warning> check_c_file(c::Compilation compilation, const Options& options);

/// Sorts by place, and drops repeats and what comments silence.
void tidy(std::vector<Warning>& warnings, const Options& options);

}  // namespace nestflow::check
