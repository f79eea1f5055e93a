// C files, through a front end that is a library of its own: Clang takes 80 ms to start.
#pragma once

#include <string>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::driver {

/// Throws the `InputError` that says how to add it, about this file.
const c::FrontEnd& c_front_end(const std::string& file);

/// It is not linked yet. Throws `InputError` or `c::NotC`.
Program read_c(c::Compilation compilation);

/// The file's own functions, linked. What they include from another file stands at the `#include`.
Program load_c(const std::string& file, const std::vector<std::string>& flags);

}  // namespace nestflow::driver
