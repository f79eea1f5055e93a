// Warnings in C that a tool such as Bison wrote.
#pragma once

#include <filesystem>
#include <vector>

#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// Moves each warning and note to the place that `#line` gives, if that file can be read. Without `all`,
/// drops the warnings in the generator's skeleton. `directory` is where the file is compiled, or empty.
void follow_line_directives(std::vector<Warning>& warnings, const std::filesystem::path& directory, bool all);

}  // namespace nestflow::check
