// C files, through the module that is loaded when the first one comes.
#pragma once

#include <string>
#include <vector>

#include "cli/input.hpp"
#include "nestflow/c/front_end.hpp"
#include "nestflow/check/warning.hpp"

namespace nestflow::cli {

/// Throws the `Failure` that says how to add it, about this file.
const c::FrontEnd& c_front_end(const std::string& file);

/// The warnings of one C file and its headers, sorted. Throws `Failure` or `c::NotC`.
std::vector<check::Warning> check_c_file(c::Compilation compilation, bool all);

/// What `check` says without `--all` of the Nest or C file that `program` was loaded from, less its headers.
std::vector<check::Warning> warnings_of(const Input& input, const Program& program);

}  // namespace nestflow::cli
