// C files, through a front end that is a library of its own: Clang takes 80 ms to start.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::driver {

/// Throws the `InputError` that says how to add it, about this file.
const c::FrontEnd& c_front_end(const std::string& file);

/// Reads the file's bytes, and calls `job`. Throws `InputError` or `c::NotC`.
void with_c_file(c::Compilation compilation,
                 const std::function<void(const c::FrontEnd&, const c::Compilation&)>& job);

Program load_c(const std::string& file, const std::vector<std::string>& flags);

}  // namespace nestflow::driver
