// From the flags that a file is compiled with, by GCC too, to those that Clang parses it with.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "nestflow/c/front_end.hpp"

namespace nestflow::c {

/// A command line for Clang's driver that reads `path` and compiles nothing. Throws `NotC`.
std::vector<std::string> driver_arguments(const Compilation& compilation, const std::string& path);

/// Whether the driver's error is about a flag for code generation or warnings, which GCC may well know.
bool concerns_foreign_flag(std::string_view error);

}  // namespace nestflow::c
