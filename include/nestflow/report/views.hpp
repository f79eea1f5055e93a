// Pictures of a program's structure.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/driver/selection.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

/// Sorted. `cover` is text, and the others are DOT.
std::vector<std::string> view_names();

/// Throws `Error` before it writes, if at all.
void write_view(Output& out, const Program& program, std::string_view view,
                const driver::Selection& selection = {});

}  // namespace nestflow::report
