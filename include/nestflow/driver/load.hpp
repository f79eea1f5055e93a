// From a file's name to its program. `-` is standard input. What cannot be read throws `InputError`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/nest/reader.hpp"

namespace nestflow::driver {

/// "Nest" or "C", by the name's ending.
std::string_view language_of(std::string_view file);

/// C needs the target `nestflow::c`.
Program load(const std::string& file, const std::vector<std::string>& compiler_flags = {});

/// The name under which reports know a file: `<stdin>` for `-`.
std::string display_name(const std::string& file);

std::string read_bytes(const std::string& file);

/// Every syntax error, in the form that `report::write_diagnostics` takes.
InputError input_error(const nest::ReadError& error);

/// A place in a program, with a copy of its text.
Location locate(const Program& program, Position position);

}  // namespace nestflow::driver
