// Reads `compile_commands.json`.
#pragma once

#include <string>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::c {

/// As `FrontEnd::database`.
std::vector<Compilation> read_database(const std::string& path);

}  // namespace nestflow::c
